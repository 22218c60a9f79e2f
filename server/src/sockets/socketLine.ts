import type { Socket } from 'socket.io'
import type { Line } from '../chat/visit.ts'

/** Every socket is also in a Socket.IO room named by its id, which a roomId must not be taken for. */
export const channel = (roomId: string): string => `room:${roomId}`

export class SocketLine implements Line {
  constructor(private readonly socket: Socket) {}

  listenTo(roomId: string): void {
    void this.socket.join(channel(roomId))
  }

  stopListening(roomId: string): void {
    void this.socket.leave(channel(roomId))
  }

  tell(event: string, news: object): void {
    this.socket.emit(event, news)
  }
}
