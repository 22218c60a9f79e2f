import type { Chat } from '../chat/chat.ts'
import type { Connection } from './connection.ts'

/** `dispatch` lets only an admin reach these. */
export function registerAdminHandlers(
  { on, user: { me } }: Connection,
  { oversight, moderation, governance, bots, policy, audit }: Chat,
): void {
  on('admin:connections', () => oversight.connections())
  on('admin:people', ({ query }) => oversight.people(query))
  on('admin:rooms', async () => ({ rooms: await oversight.rooms() }))
  on('admin:log', async () => ({ acts: await audit.latest() }))
  on('admin:kick', ({ userId }) => moderation.kick(me, userId))
  on('admin:ban', (ban) => moderation.ban(me, ban))
  on('admin:appoint', (appointment) => moderation.appoint(me, appointment))
  on('admin:erase', ({ userId }) => moderation.erase(me, userId))
  on('admin:clear', ({ roomId }) => moderation.clear(me, roomId))
  on('admin:delete', (target) => moderation.delete(me, target))
  on('admin:invitations', async () => ({ invitations: await governance.invitations() }))
  on('admin:invite', (terms) => governance.invite(me, terms))
  on('admin:revoke', ({ invitationId }) => governance.revoke(me, invitationId))
  on('admin:policy', () => policy.view)
  on('admin:configure', (change) => governance.configure(me, change))
  on('admin:handover', async ({ userId }) => ({ path: await governance.handOver(me, userId) }))
  on('admin:bots', async () => ({ bots: await bots.list() }))
  on('admin:bot', async ({ username }) => ({ user: await bots.create(me, username) }))
  on('admin:token', async ({ userId }) => ({ token: await bots.token(me, userId) }))
  on('admin:webhook', async (target) => ({ path: await bots.webhook(me, target) }))
  on('admin:withdraw', (key) => bots.withdraw(me, key))
  on('admin:announce', ({ text }) => governance.announce(me, text))
}
