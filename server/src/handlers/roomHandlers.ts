import type { Chat } from '../chat/chat.ts'
import type { Connection } from './connection.ts'

export function registerRoomHandlers(
  { on, user, visit }: Connection,
  { rooms, members, inbox }: Chat,
): void {
  on('room:list', async () => ({ rooms: await rooms.list(user) }))
  on('room:create', async (details) => ({ room: await rooms.create(user, details) }))
  on('room:direct', async ({ userId }) => ({ room: await rooms.direct(user, userId) }))
  on('room:update', async (change) => ({ room: await rooms.update(user, change) }))
  on('room:join', async ({ roomId }) => ({ room: await members.join(user, roomId, visit) }))
  on('room:leave', ({ roomId }) => members.leave(user, roomId))
  on('room:mute', (choice) => members.mute(user, choice))
  on('member:add', (member) => members.add(user, member))
  on('member:remove', (member) => members.remove(user, member))
  on('inbox:get', () => inbox.get(user, visit))
}
