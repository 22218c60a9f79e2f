import { generateCookie, getCookie } from 'hono/cookie'
import type { Request } from './request.ts'

const COOKIE = 'parlor'
const YEAR_IN_SECONDS = 365 * 24 * 60 * 60

/** For `<img>` and the like, which cannot set a header. */
export function rememberToken(request: Request, token: string, secure: boolean): void {
  const cookie = generateCookie(COOKIE, token, {
    httpOnly: true,
    sameSite: 'Strict',
    path: '/api',
    maxAge: YEAR_IN_SECONDS,
    secure,
  })
  request.env.outgoing.setHeader('Set-Cookie', cookie)
}

/** The cookie counts for same-origin GETs only, so another page cannot act with it. */
export function tokenOf(request: Request): string | undefined {
  const { req } = request
  const header = req.header('authorization')
  if (header !== undefined) return header.replace(/^Bearer +/i, '')
  const ownPage = ['same-origin', 'none'].includes(req.header('sec-fetch-site') ?? 'none')
  return ownPage && ['GET', 'HEAD'].includes(req.method) ? getCookie(request, COOKIE) : undefined
}
