import { Hono } from 'hono'
import { requests } from '../../../protocol/requests.ts'
import { NOBODY } from '../chat/actor.ts'
import type { Chat } from '../chat/chat.ts'
import { rememberToken, tokenOf } from './credentials.ts'
import type { Gate } from './gate.ts'
import { readJson, type Env } from './request.ts'

export function apiRoutes({ sessions, people, rooms, metrics }: Chat, gate: Gate): Hono<Env> {
  return new Hono<Env>()
    .get('/health', (request) => request.json({ status: 'ok' }))
    .get('/metrics', async (request) => {
      await sessions.requireAdmin(await sessions.authenticate(tokenOf(request)))
      const { registry } = metrics
      return request.body(await registry.metrics(), 200, { 'Content-Type': registry.contentType })
    })
    .get('/me', async (request) => {
      const token = tokenOf(request)
      const { me } = await sessions.authenticate(token)
      // The page calls this as it opens, since a cookie can be lost while its token is kept.
      rememberToken(request, token!, gate.secure)
      return request.json({ user: me })
    })
    .post('/rooms', async (request) => {
      const user = await sessions.authenticate(tokenOf(request))
      const room = await rooms.create(user, await readJson(request, requests['room:create']))
      return request.json({ room }, 201)
    })
    .patch('/me', async (request) => {
      const user = await sessions.authenticate(tokenOf(request))
      const { username } = await readJson(request, requests['me:rename'])
      return request.json({ user: await people.rename(user, username) })
    })
    .get('/rooms', async (request) => {
      const signedIn = request.req.header('authorization') !== undefined
      const actor = signedIn ? await sessions.authenticate(tokenOf(request)) : NOBODY
      return request.json({ rooms: await rooms.list(actor) })
    })
}
