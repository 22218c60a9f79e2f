import { z } from 'zod'
import { adminAnswers } from '../../../protocol/admin.ts'
import { answers } from '../../../protocol/answers.ts'
import { ERROR_STATUS } from '../../../protocol/errors.ts'
import * as ask from '../../../protocol/requests.ts'
import { ROUTES, type Method } from '../../../protocol/routes.ts'
import * as shape from '../../../protocol/shapes.ts'
import { SCHEMAS } from '../handlers/dispatch.ts'
import { slackMessage } from '../slack/message.ts'
import { VERSION } from '../version.ts'
import { hasBody, inputOf, type JsonSchema } from './payload.ts'

interface Operation {
  id: string
  summary: string
  takes?: z.ZodType
  /** A schema for JSON, or a media type. */
  gives?: z.ZodType | string
  status?: number
  /** The body is a file's bytes, so the fields go in the query. */
  upload?: boolean
  open?: boolean
}

const BYTES = 'application/octet-stream'
const ANSWERS: Partial<Record<string, z.ZodType>> = { ...answers, ...adminAnswers }

/** The routes that are no event. */
const OTHERS: [Method, string, Operation][] = [
  [
    'GET',
    '/health',
    {
      id: 'health',
      summary: '200 once ready',
      gives: z.object({ status: z.string() }),
      open: true,
    },
  ],
  [
    'POST',
    '/sessions',
    {
      id: 'signIn',
      summary: 'Sign in: as a new guest, or with a password',
      takes: ask.signIn,
      gives: shape.session,
      status: 201,
      open: true,
    },
  ],
  [
    'POST',
    '/links/inspect',
    {
      id: 'inspectLink',
      summary: 'What a link is for',
      takes: ask.linkCode,
      gives: z.object({ kind: shape.linkKind, username: z.string().optional() }),
      open: true,
    },
  ],
  [
    'POST',
    '/links/redeem',
    {
      id: 'redeemLink',
      summary: 'Use a link',
      takes: ask.redemption,
      gives: shape.session,
      status: 201,
      open: true,
    },
  ],
  [
    'GET',
    '/rooms/:roomId/changes',
    {
      id: 'poll',
      summary: 'What has changed; with wait, held until something does',
      takes: ask.poll,
      gives: shape.sync,
    },
  ],
  [
    'GET',
    '/rooms/:roomId/events',
    {
      id: 'stream',
      summary: 'The changes as Server-Sent Events',
      takes: ask.stream,
      gives: 'text/event-stream',
    },
  ],
  ['GET', '/ws', { id: 'webSocket', summary: 'Upgrade to a WebSocket', status: 101 }],
  [
    'GET',
    '/rooms/:roomId/export',
    { id: 'export', summary: "Download a room's history", takes: ask.download, gives: '*/*' },
  ],
  [
    'POST',
    '/rooms/:roomId/files',
    {
      id: 'upload',
      summary: 'Upload a file',
      takes: z.object({ name: z.string().optional() }),
      upload: true,
      gives: z.object({ file: shape.attachment }),
      status: 201,
    },
  ],
  ['GET', '/files/:fileId', { id: 'download', summary: 'A file, with ranges', gives: '*/*' }],
  [
    'GET',
    '/files/:fileId/thumbnail',
    { id: 'thumbnail', summary: "An image's thumbnail", gives: 'image/webp' },
  ],
  ['DELETE', '/files/:fileId', { id: 'withdrawFile', summary: 'Take back an unsent upload' }],
  [
    'POST',
    '/hooks/:secret',
    {
      id: 'webhook',
      summary: "Post as to Slack's incoming webhooks; errors are Slack's too",
      takes: slackMessage,
      gives: 'text/plain',
      open: true,
    },
  ],
  [
    'GET',
    '/metrics',
    { id: 'metrics', summary: 'Prometheus metrics, for admins', gives: 'text/plain' },
  ],
]

const json = (schema: JsonSchema): object => ({ 'application/json': { schema } })

function describe(method: Method, path: string, operation: Operation): object {
  const { id, summary, takes, gives, upload, open, status = gives ? 200 : 204 } = operation
  const { properties = {}, required = [] } = takes ? inputOf(takes) : {}
  const inPath = Array.from(path.matchAll(/:(\w+)/g), ([, name]) => name!)
  const fields = Object.entries(properties).filter(([name]) => !inPath.includes(name))
  const inBody = hasBody(method) && !upload && fields.length > 0
  const body = {
    type: 'object' as const,
    properties: Object.fromEntries(fields),
    required: required.filter((name) => !inPath.includes(name)),
  }
  const content = typeof gives === 'string' ? { [gives]: {} } : gives && json(inputOf(gives))
  return {
    operationId: id,
    summary,
    security: open ? [] : undefined,
    parameters: [
      ...inPath.map((name) => ({ name, in: 'path', required: true, schema: { type: 'string' } })),
      ...(inBody ? [] : fields).map(([name, schema]) => ({
        name,
        in: 'query',
        required: required.includes(name),
        schema,
      })),
    ],
    requestBody: upload
      ? { content: { [BYTES]: {} } }
      : inBody
        ? { content: json(body) }
        : undefined,
    responses: {
      [status]: { description: 'Done', content },
      default: { $ref: '#/components/responses/failure' },
    },
  }
}

/** The API's description, from the schemas that validate its requests and type its answers. */
export function openApi(): object {
  const events = ROUTES.map(([method, path, id, summary, status]): (typeof OTHERS)[number] => [
    method,
    path,
    { id, summary, status, takes: SCHEMAS[id], gives: ANSWERS[id] },
  ])
  const paths: Record<string, Record<string, object>> = {}
  for (const [method, path, operation] of [...OTHERS, ...events]) {
    const item = (paths[`/api${path.replace(/:(\w+)/g, '{$1}')}`] ??= {})
    item[method.toLowerCase()] = describe(method, path, operation)
  }
  const error = z.object({
    code: z.enum(Object.keys(ERROR_STATUS)),
    message: z.string(),
    retryAfterMs: z.int().optional(),
  })
  return {
    openapi: '3.1.0',
    info: { title: 'Parlor', version: VERSION },
    security: [{ token: [] }],
    paths,
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: {
        failure: { description: 'Refused', content: json(inputOf(z.object({ error }))) },
      },
    },
  }
}
