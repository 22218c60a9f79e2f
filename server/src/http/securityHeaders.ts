import type { MiddlewareHandler } from 'hono'
import type { Env } from './request.ts'

/** The one style element that emoji-mart writes. Its version is pinned, and a browser test opens it. */
const EMOJI_MART_STYLE = "'sha256-+A14ONesVdzkn6nr37Osn+rUqNz4oFGZFDbLXrlae04='"

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  `style-src 'self' ${EMOJI_MART_STYLE}`,
  // Bootstrap draws its form controls with data: images.
  "img-src 'self' data:",
  "media-src 'self'",
  "connect-src 'self'",
  "manifest-src 'self'",
  "base-uri 'none'",
  "form-action 'self'",
  "frame-ancestors 'none'",
].join('; ')

/** Set on Node's own response, which costs less than building a `Headers` for every request. */
export const securityHeaders: MiddlewareHandler<Env> = ({ env: { outgoing } }, next) => {
  outgoing.setHeader('Content-Security-Policy', POLICY)
  outgoing.setHeader('X-Content-Type-Options', 'nosniff')
  outgoing.setHeader('Referrer-Policy', 'same-origin')
  return next()
}
