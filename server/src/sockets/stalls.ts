import type { Server, Socket } from 'socket.io'
import { LIMITS } from '../../../protocol/limits.ts'

/** Drops a client that has stopped reading, so that it cannot grow the server. It syncs when it is back. */
export function dropStalledReaders(io: Server): void {
  io.engine.on('connection', (connection: Socket['conn']) => {
    let waiting = 0
    // Engine.IO drains its queue into the transport only once the last write has gone out.
    connection.on('drain', () => (waiting = 0))
    connection.on('packetCreate', ({ data }: { data?: string }) => {
      if (waiting > LIMITS.backlogBytes) process.nextTick(drop, connection)
      waiting += data?.length ?? 0
    })
  })
}

function drop(connection: Socket['conn']): void {
  // A polite close would wait behind all that is unread.
  const { socket } = connection.transport as unknown as { socket?: { terminate(): void } }
  socket?.terminate()
  connection.close(true)
}
