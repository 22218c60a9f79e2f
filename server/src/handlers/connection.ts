import type { Answer, Payload, RequestName } from '../../../protocol/events.ts'
import { requests } from '../../../protocol/requests.ts'
import type { Actor } from '../chat/actor.ts'
import { validate } from '../chat/validate.ts'
import type { Visit } from '../chat/visit.ts'

export type Handler<E extends RequestName> = (payload: Payload<E>) => Answer<E> | Promise<Answer<E>>

/** One signed-in connection, as the handlers see it. */
export interface Connection {
  user: Actor
  visit: Visit
  on<E extends RequestName>(event: E, handler: Handler<E>): void
  /** Starts sending this connection a room's news. */
  listenTo(roomId: string): void
}

/** The handlers of one connection. Each is called with a payload that fits its schema, or not at all. */
export class Handlers {
  readonly #byEvent = new Map<unknown, (payload: never) => unknown>()

  readonly on: Connection['on'] = (event, handler) => void this.#byEvent.set(event, handler)

  find(event: unknown): ((payload: unknown) => unknown) | undefined {
    const handler = this.#byEvent.get(event)
    if (!handler) return undefined
    return (payload) => handler(validate(requests[event as RequestName], payload) as never)
  }
}
