import { isDeepStrictEqual } from 'node:util'
import { ChatError } from '../../../protocol/errors.ts'
import { kindOfRoomId } from '../../../protocol/names.ts'
import { memberKey } from '../store/tables.ts'
import { Turns } from '../turns.ts'
import type { Caller } from './actor.ts'
import type { Core } from './chat.ts'
import type { Line, Visit } from './visit.ts'

/** Longer than any door takes between checking a token and beginning its visit. */
const ADMISSION_MS = 30_000

/** Holds open connections to the rules that let them in, when those or their people change. */
export class Doorkeeper {
  readonly #turns = new Turns()
  #changedAt = -Infinity

  constructor(private readonly core: Core) {
    core.bus.on('recheck', ({ userId }) => this.recheck(userId))
    core.bus.on('expel', ({ roomId, user }) => {
      this.#changedAt = performance.now()
      for (const visit of core.visits.of(user.userId)) visit.quit(roomId)
      core.presence.evict(roomId, user)
    })
    core.bus.on('kick', ({ userId }) => {
      const message = 'An admin has disconnected you.'
      for (const visit of core.visits.of(userId)) {
        visit.dismiss({ code: 'forbidden', message, reason: 'kicked' })
      }
    })
  }

  begin(caller: Caller, line: Line): Visit {
    const visit = this.core.visits.begin(caller, line)
    this.confirm(visit)
    return visit
  }

  /** For one that has just been let in somewhere: a ban or a removal may have fallen meanwhile. */
  confirm(visit: Visit): void {
    if (performance.now() - this.#changedAt < ADMISSION_MS)
      void this.core.chores.start(() => this.check([visit]))
  }

  /** With no `userId`, everyone. */
  recheck(userId?: string): void {
    const { visits, chores } = this.core
    this.#changedAt = performance.now()
    if (userId === undefined) return void chores.start(() => this.check(visits.all()))
    // In turn, and told even if it looks unchanged, so that the last they hear is the last that was written.
    void chores.start(() => this.#turns.take(userId, () => this.check(visits.of(userId), true)))
  }

  async check(visits: Visit[], tell = false): Promise<void> {
    const { store, sessions, policy } = this.core
    const rows = await store.users.getMany(visits.map(({ caller }) => caller.userId))
    const users = new Map(rows.map((user) => [user.userId, user]))
    for (const visit of visits) {
      const { userId, tokenHash } = visit.caller
      try {
        if (userId) this.#update(visit, sessions.admit(users.get(userId), tokenHash), tell)
        else policy.requireOpen()
      } catch (error) {
        if (!(error instanceof ChatError)) throw error
        visit.dismiss(error.failure)
      }
    }
    await this.#checkRooms(visits)
  }

  #update(visit: Visit, caller: Caller, tell: boolean): void {
    if (!tell && isDeepStrictEqual(caller, visit.caller)) return
    visit.caller = caller
    visit.line.tell('me:changes', { user: caller.me })
  }

  async #checkRooms(visits: Visit[]): Promise<void> {
    const seats = visits.flatMap((visit) =>
      [...visit.rooms]
        .filter((roomId) => kindOfRoomId(roomId) !== 'public')
        .map((roomId) => ({ visit, roomId, userId: visit.caller.userId })),
    )
    const held = new Set(
      (await this.core.store.members.getMany(seats.map(memberKey))).map(memberKey),
    )
    for (const { visit, roomId, userId } of seats.filter((seat) => !held.has(memberKey(seat)))) {
      visit.quit(roomId)
      this.core.inbox.refresh(roomId, userId)
    }
  }
}
