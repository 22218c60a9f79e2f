import type { Payload } from '../../../protocol/events.ts'
import { memberKey } from '../store/tables.ts'
import type { Actor } from './actor.ts'
import type { Signals } from './bus.ts'
import type { Core } from './chat.ts'

/** Who is typing. A typist says so every few seconds, and is forgotten when that stops. */
export class Typing {
  readonly #expiries = new Map<string, NodeJS.Timeout>()

  constructor(private readonly core: Core) {
    core.bus.on('typing', (typist) => this.#show(typist))
  }

  async set(actor: Actor, { roomId, typing }: Payload<'user:typing'>): Promise<void> {
    const { access, people, bus } = this.core
    const [{ userId, username }] = await Promise.all([
      people.get(actor),
      access.openRoom(actor, roomId),
    ])
    if (typing) bus.emit('typing', { roomId, userId, username })
    else this.stop(roomId, userId)
  }

  stop(roomId: string, userId: string): void {
    if (!this.#expiries.has(memberKey({ roomId, userId }))) return
    this.core.bus.emit('typing', { roomId, userId, username: null })
  }

  /** Each server keeps the time itself, so a typist expires even if their server has died. */
  #show({ roomId, userId, username }: Signals['typing']): void {
    const { feed, options } = this.core
    const key = memberKey({ roomId, userId })
    clearTimeout(this.#expiries.get(key))
    if (username === null) this.#expiries.delete(key)
    else {
      const expire = (): void => this.#show({ roomId, userId, username: null })
      this.#expiries.set(key, setTimeout(expire, options.typingExpiresMs ?? 6000).unref())
    }
    feed.typistsChanged(roomId, { [userId]: username })
  }
}
