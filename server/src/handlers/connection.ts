import type { Answer, Payload, RequestName } from '../../../protocol/events.ts'
import type { Actor } from '../chat/actor.ts'
import type { Visit } from '../chat/visit.ts'

type Handler<E extends RequestName> = (payload: Payload<E>) => Answer<E> | Promise<Answer<E>>

/** One signed-in connection, as the handlers see it. */
export interface Connection {
  user: Actor
  visit: Visit
  /** `handler` is called with a payload that fits the event's schema, or not at all. */
  on<E extends RequestName>(event: E, handler: Handler<E>): void
}
