import type { RequestName } from '../../../protocol/events.ts'
import { requests } from '../../../protocol/requests.ts'
import type { Chat } from '../chat/chat.ts'
import { validate } from '../chat/validate.ts'
import type { Visit } from '../chat/visit.ts'
import type { Connection } from './connection.ts'
import { registerMessageHandlers } from './messageHandlers.ts'
import { registerRoomHandlers } from './roomHandlers.ts'
import { registerUserHandlers } from './userHandlers.ts'

const MODULES = [registerMessageHandlers, registerUserHandlers, registerRoomHandlers]

/**
 * A connection's handler for one event. The modules register for the connection as each event comes,
 * since holding all their closures would cost every idle connection kilobytes.
 */
export function handlerFor(
  event: unknown,
  visit: Visit,
  chat: Chat,
): ((payload: unknown) => unknown) | undefined {
  let found: ((payload: never) => unknown) | undefined
  const on: Connection['on'] = (name, handler) => {
    if (name === event) found = handler
  }
  for (const register of MODULES) register({ user: visit.user, visit, on }, chat)
  return found && ((payload) => found!(validate(requests[event as RequestName], payload) as never))
}
