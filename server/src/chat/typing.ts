import type { Payload } from '../../../protocol/events.ts'
import { memberKey } from '../store/tables.ts'
import type { Actor } from './actor.ts'
import type { Core } from './chat.ts'

/** Who is typing. A typist says so every few seconds, and is forgotten when that stops. */
export class Typing {
  readonly #expiries = new Map<string, NodeJS.Timeout>()

  constructor(private readonly core: Core) {}

  async set(actor: Actor, { roomId, typing }: Payload<'user:typing'>): Promise<void> {
    const { access, people, feed, options } = this.core
    const { userId, username } = await people.get(actor)
    await access.openRoom(actor, roomId)
    if (!typing) return this.stop(roomId, userId)
    const key = memberKey({ roomId, userId })
    clearTimeout(this.#expiries.get(key))
    const expire = (): void => this.stop(roomId, userId)
    this.#expiries.set(key, setTimeout(expire, options.typingExpiresMs ?? 6000).unref())
    feed.typistsChanged(roomId, { [userId]: username })
  }

  stop(roomId: string, userId: string): void {
    const key = memberKey({ roomId, userId })
    clearTimeout(this.#expiries.get(key))
    if (this.#expiries.delete(key)) this.core.feed.typistsChanged(roomId, { [userId]: null })
  }
}
