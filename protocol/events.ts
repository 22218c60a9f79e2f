import type { z } from 'zod'
import type { Ack } from './errors.ts'
import type { requests } from './requests.ts'
import type { Changes, Message, Page, Room, Sync, UserChanges, Users } from './shapes.ts'

export type RequestName = keyof typeof requests
export type Payload<E extends RequestName> = z.output<(typeof requests)[E]>

/** What each request's ack carries beside `ok: true`. */
interface Answers {
  'room:join': { room: Room }
  'message:get': Page
  'message:add': { message: Message }
  'message:edit': { message: Message }
  'message:sync': Sync
  'user:get': { users: Users }
}

export type Answer<E extends RequestName> = E extends keyof Answers ? Answers[E] : unknown

export type Reply<E extends RequestName> = Ack<Answer<E>>

/** What the server tells everyone in a room. */
export interface RoomNews {
  'message:changes': Changes
  'user:changes': UserChanges
}

export type ServerEvents = { [E in keyof RoomNews]: (news: RoomNews[E]) => void }
