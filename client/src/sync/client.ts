import type { KeyValues } from '../lib/storage.ts'
import type { Link } from './link.ts'
import { Outbox } from './outbox.ts'
import { RoomSync } from './roomSync.ts'

/** Everything that a tab knows of the chat, over one connection. It knows nothing of React. */
export class ChatClient {
  readonly outbox: Outbox
  readonly #rooms = new Map<string, RoomSync>()

  constructor(
    readonly link: Link,
    storage: KeyValues,
  ) {
    this.outbox = new Outbox(link, storage, (message) =>
      this.#rooms.get(message.roomId)?.timeline.accept(message),
    )
    link.on('message:changes', (changes) => this.#rooms.get(changes.roomId)?.timeline.hear(changes))
    link.on('user:changes', ({ roomId, users }) => {
      const room = this.#rooms.get(roomId)
      room?.roster.hear(users, room.timeline.state.get().messages.at(-1)?.seq ?? 0)
    })
    link.status.subscribe(() => {
      if (link.status.get() !== 'online') return
      for (const room of this.#rooms.values()) room.join()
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
}
