import { isDeepStrictEqual } from 'node:util'
import { ChatError } from '../../../protocol/errors.ts'
import { kindOfRoomId } from '../../../protocol/names.ts'
import { memberKey } from '../store/tables.ts'
import type { Caller } from './actor.ts'
import type { Core } from './chat.ts'
import type { Line, Visit } from './visit.ts'

/** Longer than any door takes between checking a token and beginning its visit. */
const ADMISSION_MS = 30_000

/** Holds open connections to the rules that let them in, when those or their people change. */
export class Doorkeeper {
  #recheckedAt = -Infinity

  constructor(private readonly core: Core) {
    core.bus.on('recheck', ({ userId }) => this.recheck(userId))
    core.bus.on('kick', ({ userId }) => {
      const message = 'An admin has disconnected you.'
      for (const visit of core.visits.of(userId)) {
        visit.dismiss({ code: 'forbidden', message, reason: 'kicked' })
      }
    })
  }

  begin(caller: Caller, line: Line): Visit {
    const visit = this.core.visits.begin(caller, line)
    // A ban may have fallen between the check of the token and now.
    if (performance.now() - this.#recheckedAt < ADMISSION_MS) this.#recheck([visit])
    return visit
  }

  recheck(userId?: string): void {
    const { visits } = this.core
    this.#recheckedAt = performance.now()
    this.#recheck(userId === undefined ? visits.all() : visits.of(userId))
  }

  #recheck(visits: Visit[]): void {
    if (visits.length === 0) return
    const { store, chores } = this.core
    void chores.start(async () => {
      const rows = await store.users.getMany(visits.map(({ caller }) => caller.userId))
      const users = new Map(rows.map((user) => [user.userId, user]))
      for (const visit of visits) {
        const { userId, tokenHash } = visit.caller
        try {
          if (userId) this.#update(visit, this.core.sessions.admit(users.get(userId), tokenHash))
          else this.core.policy.requireOpen()
        } catch (error) {
          if (!(error instanceof ChatError)) throw error
          visit.dismiss(error.failure)
        }
      }
      await this.#recheckRooms(visits)
    })
  }

  #update(visit: Visit, caller: Caller): void {
    if (isDeepStrictEqual(caller, visit.caller)) return
    visit.caller = caller
    visit.line.tell('me:changes', { user: caller.me })
  }

  async #recheckRooms(visits: Visit[]): Promise<void> {
    const seats = visits.flatMap((visit) =>
      [...visit.rooms]
        .filter((roomId) => kindOfRoomId(roomId) !== 'public')
        .map((roomId) => ({ visit, roomId, userId: visit.caller.userId })),
    )
    const held = new Set(
      (await this.core.store.members.getMany(seats.map(memberKey))).map(memberKey),
    )
    for (const seat of seats) if (!held.has(memberKey(seat))) seat.visit.quit(seat.roomId)
  }
}
