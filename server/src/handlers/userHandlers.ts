import type { Chat } from '../chat/chat.ts'
import type { Connection } from './connection.ts'

export function registerUserHandlers({ on, user, visit }: Connection, chat: Chat): void {
  on('user:get', async ({ roomId }) => ({ users: await chat.rooms.users(user, roomId) }))
  on('user:add', async (details) => {
    visit.arrive()
    if (details?.username) await chat.people.rename(user, details.username)
  })
  on('user:leave', () => visit.depart())
}
