import type { z } from 'zod'
import type { Ack } from './errors.ts'
import type { requests } from './requests.ts'
import type {
  Changes,
  InboxChanges,
  InboxRoom,
  ListedRoom,
  Message,
  Page,
  Receipts,
  Room,
  Sync,
  Typists,
  User,
  UserChanges,
  Users,
} from './shapes.ts'

export type RequestName = keyof typeof requests
export type Payload<E extends RequestName> = z.output<(typeof requests)[E]>

/** What each request's ack carries beside `ok: true`. */
interface Answers {
  'room:join': { room: Room }
  'room:list': { rooms: ListedRoom[] }
  'room:create': { room: Room }
  'room:direct': { room: Room }
  'room:update': { room: Room }
  'inbox:get': { rooms: InboxRoom[] }
  'receipt:get': { receipts: Receipts }
  'message:react': { message: Message }
  'message:find': { messages: Message[] }
  'message:search': { messages: Message[] }
  'user:search': { users: User[] }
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
  'receipt:changes': { roomId: string; receipts: Receipts }
  'typing:changes': { roomId: string; typists: Typists }
}

/** What the server tells one person. */
export interface OwnNews {
  'inbox:changes': InboxChanges
}

type News = RoomNews & OwnNews

export type ServerEvents = { [E in keyof News]: (news: News[E]) => void }
