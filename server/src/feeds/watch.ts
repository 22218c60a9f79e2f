import type { ServerResponse } from 'node:http'
import type { Failure } from '../../../protocol/errors.ts'
import { kindOfRoomId } from '../../../protocol/names.ts'
import type { Changes } from '../../../protocol/shapes.ts'
import { noSuchRoom } from '../chat/access.ts'
import type { Caller } from '../chat/actor.ts'
import type { Chat } from '../chat/chat.ts'
import type { Listener } from '../chat/feed.ts'
import type { Gate } from '../http/gate.ts'
import type { Audience } from './audience.ts'

export interface Doors {
  chat: Chat
  gate: Gate
  audience: Audience
}

interface Watcher {
  caller: Caller
  roomId: string
  transport: string
  response: ServerResponse
  onChanges(changes: Changes): void
  /** They may no longer watch. */
  onRefused(why: Failure): void
}

/** Follows one room for as long as a response is open. Watching makes nobody a member, or online. */
export function watch({ chat, gate, audience }: Doors, watcher: Watcher): void {
  const { caller, roomId, transport, response, onChanges, onRefused } = watcher
  if (response.closed) return
  const [address, since] = [gate.addressOf(response.req), Date.now()]
  const release = chat.limiter.connect(address, caller.userId)
  const listener: Listener = (...[event, news]) => {
    if (event === 'message:changes' && !visit.ended) onChanges(news)
  }
  const visit = chat.doorkeeper.begin(caller, {
    listenTo: () => audience.add(roomId, listener),
    // A public room can be watched by someone who has left it.
    stopListening: () => kindOfRoomId(roomId) === 'public' || visit.dismiss(noSuchRoom().failure),
    tell: () => undefined,
    close: onRefused,
    describe: () => ({ address, transport, since }),
  })
  visit.depart()
  visit.join(roomId)
  response.once('close', () => {
    audience.remove(roomId, listener)
    visit.end()
    release()
  })
}
