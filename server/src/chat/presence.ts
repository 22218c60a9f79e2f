import type { User } from '../../../protocol/shapes.ts'
import type { Feed } from './feed.ts'

interface Seat {
  user: User
  connections: number
  leaving?: NodeJS.Timeout
}

/** Who is online where. It counts connections, and lives in memory only. */
export class Presence {
  readonly #rooms = new Map<string, Map<string, Seat>>()

  /** `graceMs` is how long someone stays online with no connection, so a reload does not flicker. */
  constructor(
    private readonly feed: Feed,
    private readonly graceMs: number,
  ) {}

  enter(roomId: string, user: User): void {
    const { userId } = user
    const seats = this.#rooms.get(roomId) ?? new Map<string, Seat>()
    this.#rooms.set(roomId, seats)
    const seat = seats.get(userId)
    if (seat) {
      clearTimeout(seat.leaving)
      seat.connections++
    } else {
      seats.set(userId, { user, connections: 1 })
      this.#announce(roomId, user)
    }
  }

  leave(roomId: string, userId: string): void {
    const seats = this.#rooms.get(roomId)
    const seat = seats?.get(userId)
    if (!seats || !seat || --seat.connections > 0) return
    seat.leaving = setTimeout(() => {
      seats.delete(userId)
      this.#announce(roomId, seat.user)
    }, this.graceMs).unref()
  }

  /** Someone who is no longer a member goes at once, with no grace. */
  evict(roomId: string, { userId, username }: User): void {
    const seats = this.#rooms.get(roomId)
    clearTimeout(seats?.get(userId)?.leaving)
    seats?.delete(userId)
    this.feed.usersChanged(roomId, { [userId]: { username, online: false, left: true } })
  }

  /** Tells the room of a new name or a new member. */
  refresh(roomId: string, user: User): void {
    const seat = this.#rooms.get(roomId)?.get(user.userId)
    if (seat) seat.user = user
    this.#announce(roomId, user)
  }

  isOnline(roomId: string, userId: string): boolean {
    return this.#rooms.get(roomId)?.has(userId) ?? false
  }

  online(roomId: string): string[] {
    return [...(this.#rooms.get(roomId)?.keys() ?? [])]
  }

  #announce(roomId: string, { userId, username, bot }: User): void {
    const online = this.isOnline(roomId, userId)
    this.feed.usersChanged(roomId, { [userId]: { username, online, bot } })
  }
}
