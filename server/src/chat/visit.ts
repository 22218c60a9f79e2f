import type { OwnNews } from '../../../protocol/events.ts'
import type { User } from '../../../protocol/shapes.ts'
import type { Presence } from './presence.ts'

/** What the chat can ask of a connection, whatever carries it. */
export interface Line {
  listenTo(roomId: string): void
  stopListening(roomId: string): void
  tell<E extends keyof OwnNews>(event: E, news: OwnNews[E]): void
}

/** One connection's part in presence: the rooms that it has joined, and whether it is there. */
export class Visit {
  readonly rooms = new Set<string>()
  /** Whether it has asked for its inbox, and so is told of changes to it. */
  watchesInbox = false
  #present = true
  #ended = false

  constructor(
    private readonly presence: Presence,
    public user: User,
    readonly line: Line | undefined,
    private readonly onEnd: () => void,
  ) {}

  join(roomId: string): void {
    if (this.#ended) return
    this.line?.listenTo(roomId)
    if (this.#present && !this.rooms.has(roomId)) this.presence.enter(roomId, this.user)
    this.rooms.add(roomId)
  }

  quit(roomId: string): void {
    this.line?.stopListening(roomId)
    if (this.rooms.delete(roomId) && this.#present) this.presence.leave(roomId, this.user.userId)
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

  begin(user: User, line?: Line): Visit {
    const visits = this.#byUser.get(user.userId) ?? new Set()
    const visit = new Visit(this.presence, user, line, () => {
      if (visits.delete(visit) && visits.size === 0) this.#byUser.delete(user.userId)
    })
    this.#byUser.set(user.userId, visits.add(visit))
    return visit
  }

  of(userId: string): Visit[] {
    return [...(this.#byUser.get(userId) ?? [])]
  }
}
