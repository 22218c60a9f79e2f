import type { HttpBindings } from '@hono/node-server'
import type { Context } from 'hono'
import type { z } from 'zod'
import { ChatError } from '../../../protocol/errors.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import { payloadTooLarge, validate } from '../chat/validate.ts'

export type Env = { Bindings: HttpBindings }
export type Request = Context<Env>

export async function readJson<Schema extends z.ZodType>(
  { env }: Request,
  schema: Schema,
): Promise<z.output<Schema>> {
  const chunks: Buffer[] = []
  let bytes = 0
  let payload: unknown
  try {
    for await (const chunk of env.incoming.iterator({ destroyOnReturn: false })) {
      bytes += (chunk as Buffer).length
      if (bytes > LIMITS.payloadBytes) break
      chunks.push(chunk as Buffer)
    }
    payload = JSON.parse(Buffer.concat(chunks).toString())
  } catch {
    if (bytes <= LIMITS.payloadBytes) throw new ChatError('invalid', 'The body is not valid JSON.')
  }
  if (bytes > LIMITS.payloadBytes) throw payloadTooLarge()
  return validate(schema, payload)
}

export function addressOf({ env }: Request): string {
  return env.incoming.socket.remoteAddress ?? ''
}
