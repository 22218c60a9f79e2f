import type { Announcement, InboxRoom, Me } from '../../../protocol/shapes.ts'
import type { KeyValues } from '../lib/storage.ts'
import { failureIn, type Link } from './link.ts'
import { Mirror } from './mirror.ts'
import { Observable } from '../lib/observable.ts'
import { Outbox } from './outbox.ts'
import { RoomSync } from './roomSync.ts'
import { Task } from './task.ts'

/** Every page is told at once, and they should not all ask at once. */
const STALE_SPREAD_MS = 3000

const byId = (rooms: InboxRoom[]): [string, InboxRoom][] => rooms.map((room) => [room.roomId, room])

/** Everything that a tab knows of the chat, over one connection. It knows nothing of React. */
export class ChatClient {
  readonly inbox = new Mirror<InboxRoom>()
  readonly me = new Observable<Me | undefined>(undefined)
  readonly announcement = new Observable<Announcement | null>(null)
  readonly outbox: Outbox
  readonly #rooms = new Map<string, RoomSync>()
  #memberOf = new Set<string>()

  constructor(
    readonly link: Link,
    storage: KeyValues,
  ) {
    const known = (roomId: string): RoomSync | undefined => this.#rooms.get(roomId)
    this.outbox = new Outbox(link, storage, (message) =>
      known(message.roomId)?.timeline.accept(message),
    )
    link.on('message:changes', (changes) => known(changes.roomId)?.hear(changes))
    link.on('typing:changes', ({ roomId, typists }) => known(roomId)?.typists.hear(typists))
    link.on('receipt:changes', ({ roomId, receipts }) => {
      if (known(roomId)?.opened) this.room(roomId).receipts.hear(Object.entries(receipts))
    })
    link.on('user:changes', ({ roomId, users }) => {
      const room = known(roomId)
      if (room?.opened) room.roster.hear(users, room.timeline.state.get().messages.at(-1)?.seq ?? 0)
    })
    link.on('inbox:changes', ({ rooms, left }) => {
      this.inbox.hear([
        ...byId(rooms),
        ...left.map((roomId): [string, undefined] => [roomId, undefined]),
      ])
      if (!this.inbox.loading) this.#followInbox(false)
    })
    link.on('me:changes', ({ user }) => this.me.set(user))
    let announcements = 0
    link.on('announcement:changes', ({ announcement }) => {
      announcements++
      this.announcement.set(announcement)
    })
    const standing = new Task(link, async () => {
      const before = { me: this.me.get(), heard: announcements }
      const me = await link.request('me:get', undefined)
      const news = await link.request('announcement:get', undefined)
      // What was heard meanwhile may be newer than the answer, and is followed by more if it is not.
      if (me.ok && this.me.get() === before.me) this.me.set(me.user)
      if (news.ok && announcements === before.heard) this.announcement.set(news.announcement)
      return failureIn(me) ?? failureIn(news)
    })

    // The inbox first: joining blindly would undo a leave that happened on another device.
    const greeting = new Task(link, async () => {
      const failure = await this.inbox.load(link.request('inbox:get', undefined), ({ rooms }) =>
        byId(rooms),
      )
      if (!failure) this.#followInbox(true)
      return failure
    })
    const fetchAll = (): void => {
      greeting.run()
      standing.run()
    }
    link.on('state:stale', () => setTimeout(fetchAll, Math.random() * STALE_SPREAD_MS))
    link.status.subscribe(() => {
      if (link.status.get() !== 'online') return
      fetchAll()
      this.outbox.flush()
    })
  }

  /** Connects, and stays connected until the returned function is called. */
  start(): () => void {
    const stopOutbox = this.outbox.start()
    this.link.connect()
    return () => {
      stopOutbox()
      this.link.close()
    }
  }

  room(roomId: string): RoomSync {
    let room = this.#rooms.get(roomId)
    if (!room) this.#rooms.set(roomId, (room = new RoomSync(roomId, this.link)))
    return room
  }

  /** Keeps this connection in all of its owner's rooms, so that switching between them waits for nothing. */
  #followInbox(newConnection: boolean): void {
    const inbox = this.inbox.state.get()!
    const before = this.#memberOf
    this.#memberOf = new Set(inbox.keys())
    for (const roomId of before) if (!inbox.has(roomId)) this.room(roomId).close()
    for (const roomId of new Set([...inbox.keys(), ...this.#rooms.keys()])) {
      const room = this.room(roomId)
      const isNew = inbox.has(roomId) && !before.has(roomId)
      if (isNew && room.admission.get().gone) room.open()
      else if (isNew || (newConnection && (inbox.has(roomId) || room.opened))) room.join()
    }
  }
}
