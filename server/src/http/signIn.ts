import { Hono } from 'hono'
import { linkCode, redemption, signIn } from '../../../protocol/requests.ts'
import type { Session } from '../../../protocol/shapes.ts'
import type { Chat } from '../chat/chat.ts'
import type { Origin } from '../chat/sessions.ts'
import { rememberToken, tokenOf } from './credentials.ts'
import { deviceName } from './device.ts'
import type { Gate } from './gate.ts'
import { readJson, type Env, type Request } from './request.ts'

/** The routes that need no token, since they are how one is got. */
export function signInRoutes({ people, accounts, links }: Chat, gate: Gate): Hono<Env> {
  const originOf = ({ env: { incoming } }: Request): Origin => ({
    address: gate.addressOf(incoming),
    device: deviceName(incoming.headers['user-agent']),
  })
  const signedIn = (request: Request, session: Session): Response => {
    rememberToken(request, session.token, gate.secure)
    return request.json(session, 201)
  }
  return new Hono<Env>()
    .post('/sessions', async (request) => {
      const { username, password } = await readJson(request, signIn)
      const session = await (password === undefined
        ? people.signInGuest(username, originOf(request))
        : accounts.logIn(username, password, originOf(request)))
      return signedIn(request, session)
    })
    .post('/links/inspect', async (request) =>
      request.json(await links.inspect((await readJson(request, linkCode)).code)),
    )
    .post('/links/redeem', async (request) => {
      const details = await readJson(request, redemption)
      return signedIn(request, await links.redeem(details, tokenOf(request), originOf(request)))
    })
}
