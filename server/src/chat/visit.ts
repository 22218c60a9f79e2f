import type { User } from '../../../protocol/shapes.ts'
import type { Presence } from './presence.ts'

/** One connection's part in presence: the rooms that it has joined, and whether it is there. */
export class Visit {
  readonly rooms = new Set<string>()
  #present = true
  #ended = false

  constructor(
    private readonly presence: Presence,
    public user: User,
    private readonly onEnd: () => void,
  ) {}

  join(roomId: string): void {
    if (this.#present && !this.rooms.has(roomId)) this.presence.enter(roomId, this.user)
    this.rooms.add(roomId)
  }

  arrive(): void {
    if (this.#present || this.#ended) return
    this.#present = true
    for (const roomId of this.rooms) this.presence.enter(roomId, this.user)
  }

  depart(): void {
    if (!this.#present) return
    this.#present = false
    for (const roomId of this.rooms) this.presence.leave(roomId, this.user.userId)
  }

  end(): void {
    this.depart()
    this.#ended = true
    this.onEnd()
  }
}

/** Every open connection, by user. */
export class Visits {
  readonly #byUser = new Map<string, Set<Visit>>()

  constructor(private readonly presence: Presence) {}

  begin(user: User): Visit {
    const visits = this.#byUser.get(user.userId) ?? new Set()
    const visit = new Visit(this.presence, user, () => {
      if (visits.delete(visit) && visits.size === 0) this.#byUser.delete(user.userId)
    })
    this.#byUser.set(user.userId, visits.add(visit))
    return visit
  }

  of(userId: string): Visit[] {
    return [...(this.#byUser.get(userId) ?? [])]
  }
}
