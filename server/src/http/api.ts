import { Hono } from 'hono'
import { nameRequest, requests } from '../../../protocol/requests.ts'
import { NOBODY } from '../chat/actor.ts'
import type { Chat } from '../chat/chat.ts'
import { rememberToken, tokenOf } from './credentials.ts'
import { addressOf, readJson, type Env } from './request.ts'

export function apiRoutes({ people, rooms }: Chat, secure: boolean): Hono<Env> {
  return new Hono<Env>()
    .get('/health', (request) => request.json({ status: 'ok' }))
    .post('/sessions', async (request) => {
      const { username } = await readJson(request, nameRequest)
      const session = await people.signIn(username, addressOf(request))
      rememberToken(request, session.token, secure)
      return request.json(session, 201)
    })
    .get('/me', async (request) => {
      const token = tokenOf(request)
      const user = await people.authenticate(token)
      // The page calls this as it opens, since a cookie can be lost while its token is kept.
      rememberToken(request, token!, secure)
      return request.json({ user })
    })
    .post('/rooms', async (request) => {
      const user = await people.authenticate(tokenOf(request))
      const room = await rooms.create(user, await readJson(request, requests['room:create']))
      return request.json({ room }, 201)
    })
    .patch('/me', async (request) => {
      const user = await people.authenticate(tokenOf(request))
      const { username } = await readJson(request, nameRequest)
      return request.json({ user: await people.rename(user, username) })
    })
    .get('/rooms', async (request) => {
      const signedIn = request.req.header('authorization') !== undefined
      const actor = signedIn ? await people.authenticate(tokenOf(request)) : NOBODY
      return request.json({ rooms: await rooms.list(actor) })
    })
}
