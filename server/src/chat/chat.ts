import { nanoid } from 'nanoid'
import type { Store } from '../store/store.ts'
import { setting } from '../store/tables.ts'
import { Access } from './access.ts'
import { Feed } from './feed.ts'
import { Limiter } from './limiter.ts'
import { Messages } from './messages.ts'
import { People } from './people.ts'
import { Presence } from './presence.ts'
import { Rooms } from './rooms.ts'
import { Visits } from './visit.ts'

/** The rules of the chat. It knows no socket, request or file. */
export interface Chat {
  feed: Feed
  limiter: Limiter
  visits: Visits
  people: People
  rooms: Rooms
  messages: Messages
}

export interface ChatOptions {
  rateLimit: boolean
  presenceGraceMs?: number
}

export async function createChat(store: Store, options: ChatOptions): Promise<Chat> {
  const feed = new Feed()
  store.messages.onChanges((changes) => feed.messagesChanged(changes))
  const presence = new Presence(feed, options.presenceGraceMs ?? 5000)
  const limiter = new Limiter(options.rateLimit)
  const access = new Access(store)
  const visits = new Visits(presence)
  const classicKey = await setting(store, 'classicKey', () => nanoid(32))
  const people = new People(store, presence, visits, limiter, classicKey)
  const rooms = new Rooms(store, access, presence)
  return {
    feed,
    limiter,
    visits,
    people,
    rooms,
    messages: new Messages(store, access, people, limiter),
  }
}
