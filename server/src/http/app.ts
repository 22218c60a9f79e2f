import { Hono } from 'hono'
import { cors } from 'hono/cors'
import { ChatError, ERROR_STATUS } from '../../../protocol/errors.ts'
import type { Chat } from '../chat/chat.ts'
import { failureOf } from '../chat/validate.ts'
import type { Log } from '../log.ts'
import { apiRoutes } from './api.ts'
import { fileRoutes } from './files.ts'
import type { Origins } from './origins.ts'
import { pageRoutes } from './page.ts'
import type { Env } from './request.ts'
import { securityHeaders } from './securityHeaders.ts'

export interface AppOptions {
  origins: Origins
  log: Log
  pageDir: string
  /** Whether people reach the server over HTTPS. */
  secure: boolean
}

function noSuchAddress(): never {
  throw new ChatError('not_found', 'There is nothing at this address.')
}

export function createApp(chat: Chat, { origins, log, pageDir, secure }: AppOptions): Hono<Env> {
  const allowOthers = cors({ origin: origins.others })
  return new Hono<Env>()
    .use(securityHeaders)
    .use('/api/*', (request, next) => {
      const { headers } = request.env.incoming
      if (!origins.allows(headers)) {
        throw new ChatError('forbidden', 'Pages of this origin are not named in CORS_ORIGINS.')
      }
      request.env.outgoing.setHeader('Cache-Control', 'no-store')
      return headers.origin ? allowOthers(request, next) : next()
    })
    .route('/api', apiRoutes(chat, secure))
    .route('/api', fileRoutes(chat))
    .all('/api/*', noSuchAddress)
    .route('/', pageRoutes(pageDir))
    .notFound(noSuchAddress)
    .onError((error, request) => {
      const failure = failureOf(error, log)
      if (failure.retryAfterMs)
        request.header('Retry-After', `${Math.ceil(failure.retryAfterMs / 1000)}`)
      return request.json({ error: failure }, ERROR_STATUS[failure.code])
    })
}
