import type { Socket } from 'socket.io'
import { ChatError } from '../../../protocol/errors.ts'
import type { Limiter } from '../chat/limiter.ts'
import { failureOf } from '../chat/validate.ts'
import type { Log } from '../log.ts'

type Finder = (event: unknown) => ((payload: unknown) => unknown) | undefined

/**
 * Gives every event of a socket a result or a coded error. It takes the raw packet, so that no
 * event name, number of arguments or missing ack function can reach an uncaught listener.
 */
export function answerEvents(socket: Socket, find: Finder, limiter: Limiter, log: Log): void {
  socket.use(async (packet: unknown[]) => {
    const ack = typeof packet.at(-1) === 'function' ? (packet.pop() as (ack: object) => void) : null
    try {
      limiter.spend('events', socket.id)
      const handle = find(packet[0])
      if (!handle) throw new ChatError('invalid', 'There is no such event.')
      const result = (await handle(packet[1])) as object | undefined
      ack?.({ ok: true, ...result })
    } catch (error) {
      const failure = failureOf(error, log)
      ack?.({ ok: false, error: failure })
    }
  })
}
