import type { Failure } from '../../../protocol/errors.ts'
import type { OwnNews } from '../../../protocol/events.ts'
import type { Caller } from './actor.ts'
import type { Presence } from './presence.ts'

/** What the chat can ask of a connection, whatever carries it. */
export interface Line {
  listenTo(roomId: string): void
  stopListening(roomId: string): void
  tell<E extends keyof OwnNews>(event: E, news: OwnNews[E]): void
  close(why: Failure): void
  /** For admins to see. `since` is in milliseconds. */
  describe(): { address: string; transport: string; since: number }
}

/** One connection's part in presence: the rooms that it has joined, and whether it is there. */
export class Visit {
  readonly rooms = new Set<string>()
  /** Whether it has asked for its inbox, and so is told of changes to it. */
  watchesInbox = false
  ended = false
  #present = true

  constructor(
    private readonly visits: Visits,
    public caller: Caller,
    readonly line: Line,
  ) {}

  join(roomId: string): void {
    if (this.ended) return
    this.line.listenTo(roomId)
    if (this.#present && !this.rooms.has(roomId)) this.visits.presence.enter(roomId, this.caller.me)
    this.rooms.add(roomId)
  }

  quit(roomId: string): void {
    if (!this.rooms.delete(roomId)) return
    if (this.#present) this.visits.presence.leave(roomId, this.caller.userId)
    this.line.stopListening(roomId)
  }

  arrive(): void {
    if (this.#present || this.ended) return
    this.#present = true
    for (const roomId of this.rooms) this.visits.presence.enter(roomId, this.caller.me)
  }

  depart(): void {
    if (!this.#present) return
    this.#present = false
    for (const roomId of this.rooms) this.visits.presence.leave(roomId, this.caller.userId)
  }

  /** The connection has gone. */
  end(): void {
    this.depart()
    this.ended = true
    this.visits.forget(this)
  }

  /** The connection must go. */
  dismiss(why: Failure): void {
    if (this.ended) return
    this.end()
    this.line.close(why)
  }
}

/** Every open connection, by user. */
export class Visits {
  readonly #byUser = new Map<string, Set<Visit>>()

  constructor(
    readonly presence: Presence,
    private readonly onChange: () => void,
  ) {}

  begin(caller: Caller, line: Line): Visit {
    const visit = new Visit(this, caller, line)
    this.#byUser.set(
      caller.userId,
      (this.#byUser.get(caller.userId) ?? new Set<Visit>()).add(visit),
    )
    this.onChange()
    return visit
  }

  forget(visit: Visit): void {
    const visits = this.#byUser.get(visit.caller.userId)
    if (visits?.delete(visit) && visits.size === 0) this.#byUser.delete(visit.caller.userId)
    this.onChange()
  }

  of(userId: string): Visit[] {
    return [...(this.#byUser.get(userId) ?? [])]
  }

  all(): Visit[] {
    return [...this.#byUser.values()].flatMap((visits) => [...visits])
  }
}
