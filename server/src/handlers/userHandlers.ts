import type { Chat } from '../chat/chat.ts'
import type { Connection } from './connection.ts'

export function registerUserHandlers(
  { on, user, visit }: Connection,
  { people, members, typing }: Chat,
): void {
  on('user:get', async ({ roomId }) => ({ users: await members.users(user, roomId) }))
  on('user:search', async ({ query }) => ({ users: await people.search(query) }))
  on('user:typing', (state) => typing.set(user, state))
  on('user:add', async (details) => {
    visit?.arrive()
    if (details?.username) await people.rename(user, details.username)
  })
  on('user:leave', () => visit?.depart())
}
