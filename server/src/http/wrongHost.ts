import { html } from 'hono/html'
import type { Request } from './request.ts'

export function wrongHost(request: Request): Response | Promise<Response> {
  const host = request.req.header('host')
  const page = html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width" />
      <meta name="color-scheme" content="light dark" />
      <title>Parlor</title>
      <h1>Parlor does not answer to this name</h1>
      <p>It listens on this machine only, and was asked for <code>${host}</code>.</p>
      <p>
        If you run it behind a proxy, start it with the address that people use, as in
        <code>PUBLIC_URL=https://${host}</code>.
      </p>
    </html>`
  return request.html(page, 403)
}
