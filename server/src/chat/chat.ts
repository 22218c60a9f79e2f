import { createHmac } from 'node:crypto'
import { nanoid } from 'nanoid'
import type { Log } from '../log.ts'
import type { Store } from '../store/store.ts'
import { setting } from '../store/tables.ts'
import { Access } from './access.ts'
import { Feed } from './feed.ts'
import { Files } from './files.ts'
import { Inbox } from './inbox.ts'
import { Limiter } from './limiter.ts'
import { Members } from './members.ts'
import { Messages } from './messages.ts'
import { People } from './people.ts'
import { Presence } from './presence.ts'
import { Reading } from './reading.ts'
import { Markers } from './markers.ts'
import { Rooms } from './rooms.ts'
import { Typing } from './typing.ts'
import { Visits } from './visit.ts'

/** The rules of the chat, as every way in sees them. They know no socket, request or data file. */
export interface Chat {
  feed: Feed
  limiter: Limiter
  visits: Visits
  people: People
  rooms: Rooms
  members: Members
  messages: Messages
  reading: Reading
  markers: Markers
  typing: Typing
  inbox: Inbox
  files: Files
  /** Saves what is saved lazily, and stops the timers. */
  close(): Promise<void>
}

/** The same, as its own parts see it. */
export interface Core extends Chat {
  store: Store
  access: Access
  presence: Presence
  options: ChatOptions
  /** Bytes that always follow from `text` on this server, and do not give it away. */
  derive(text: string): Buffer
}

export interface ChatOptions {
  log: Log
  rateLimit: boolean
  uploadQuota: number
  presenceGraceMs?: number
  typingExpiresMs?: number
  uploadExpiresMs?: number
}

export async function createChat(store: Store, options: ChatOptions): Promise<Chat> {
  const key = await setting(store, 'idKey', () => nanoid(32))
  const feed = new Feed()
  store.messages.onChanges((changes) => feed.messagesChanged(changes))
  const presence = new Presence(feed, options.presenceGraceMs ?? 5000)
  const core = {
    store,
    options,
    feed,
    presence,
    access: new Access(store),
    visits: new Visits(presence),
    limiter: new Limiter(options.rateLimit),
    derive: (text) => createHmac('sha256', key).update(text).digest(),
    async close() {
      core.inbox.close()
      await Promise.all([core.files.close(), core.markers.save()])
    },
  } as Core
  core.people = new People(core)
  core.rooms = new Rooms(core)
  core.members = new Members(core)
  core.messages = new Messages(core)
  core.reading = new Reading(core)
  core.markers = new Markers(core)
  core.typing = new Typing(core)
  core.inbox = new Inbox(core)
  core.files = new Files(core)
  await core.files.start()
  return core
}
