import type { Changes, Receipts, Room } from '../../../protocol/shapes.ts'
import { isPassing, type Link, type LinkFailure } from './link.ts'
import { Marks } from './marks.ts'
import { Mirror } from './mirror.ts'
import { Observable } from '../lib/observable.ts'
import { Roster } from './roster.ts'
import { Task } from './task.ts'
import { Timeline } from './timeline.ts'
import { Typists } from './typists.ts'

export interface Admission {
  room?: Room
  refusal?: LinkFailure
  /** This person was a member, and has left or been removed. */
  gone?: boolean
}

const REST_MS = 80

/** One room as this client has it. */
export class RoomSync {
  readonly admission = new Observable<Admission>({})
  readonly receipts = new Mirror<Receipts[string]>()
  readonly timeline: Timeline
  readonly roster: Roster
  readonly marks: Marks
  readonly typists: Typists
  /** Whether it has been on screen. Until then, its people are not needed. */
  opened = false
  readonly #joining: Task
  #heardWhileResting: Changes[] | undefined

  constructor(
    private readonly roomId: string,
    private readonly link: Link,
  ) {
    this.timeline = new Timeline(roomId, link, (replaced) =>
      replaced ? this.marks.reset() : this.marks.repeat(),
    )
    this.roster = new Roster(roomId, link)
    this.marks = new Marks(roomId, link)
    this.typists = new Typists(roomId, link)
    this.#joining = new Task(link, () => this.#join())
    const { state } = this.timeline
    state.subscribe(() => this.marks.markDelivered(state.get().messages.at(-1)?.seq ?? 0))
  }

  readonly open = (): void => {
    this.opened = true
    if (this.admission.get().gone) this.admission.set({})
    this.join()
  }

  /** Joins the room and catches up with it. Every new connection needs this. */
  join(): void {
    this.#joining.run()
  }

  close(): void {
    this.opened = false
    this.admission.set({ gone: true })
    this.#heardWhileResting?.splice(0)
    this.timeline.forget()
  }

  /** At once if the room is quiet. In a busy one, all that comes during a rest is drawn together. */
  hear(changes: Changes): void {
    if (this.#heardWhileResting) this.#heardWhileResting.push(changes)
    else this.#take([changes])
  }

  #take(batch: Changes[]): void {
    this.#heardWhileResting = undefined
    if (batch.length === 0) return
    for (const changes of batch) {
      this.timeline.hear(changes)
      this.marks.markDelivered(Math.max(0, ...changes.messages.map(({ seq }) => seq)))
    }
    const waiting = (this.#heardWhileResting = [])
    setTimeout(() => this.#take(waiting), REST_MS)
  }

  async #join(): Promise<LinkFailure | undefined> {
    const { roomId, link } = this
    const answer = await link.request('room:join', { roomId })
    if (!answer.ok && isPassing(answer.error)) return answer.error
    this.admission.set(answer.ok ? { room: answer.room } : { refusal: answer.error })
    if (!answer.ok) return undefined
    this.timeline.catchUp()
    if (!this.opened) return undefined
    const failures = await Promise.all([
      this.roster.load(),
      this.receipts.load(link.request('receipt:get', { roomId }), ({ receipts }) =>
        Object.entries(receipts),
      ),
    ])
    return failures.find((failure) => failure && isPassing(failure))
  }
}
