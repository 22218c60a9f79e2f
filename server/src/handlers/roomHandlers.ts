import type { Chat } from '../chat/chat.ts'
import type { Connection } from './connection.ts'

export function registerRoomHandlers({ on, user, listenTo }: Connection, { rooms }: Chat): void {
  on('room:join', async ({ roomId }) => ({
    room: await rooms.join(user, roomId, () => listenTo(roomId)),
  }))
}
