import type { Room } from '../../../protocol/shapes.ts'
import { isPassing, type Link, type LinkFailure } from './link.ts'
import { Observable } from './observable.ts'
import { Roster } from './roster.ts'
import { Task } from './task.ts'
import { Timeline } from './timeline.ts'

export interface Admission {
  room?: Room
  refusal?: LinkFailure
}

/** One room as this client has it. */
export class RoomSync {
  readonly admission = new Observable<Admission>({})
  readonly timeline: Timeline
  readonly roster: Roster
  readonly #joining: Task

  constructor(
    private readonly roomId: string,
    private readonly link: Link,
  ) {
    this.timeline = new Timeline(roomId, link)
    this.roster = new Roster(roomId, link)
    this.#joining = new Task(link, () => this.#join())
  }

  /** Joins the room and catches up with it. Every new connection needs this. */
  join(): void {
    this.#joining.run()
  }

  async #join(): Promise<LinkFailure | undefined> {
    const answer = await this.link.request('room:join', { roomId: this.roomId })
    if (!answer.ok && isPassing(answer.error)) return answer.error
    this.admission.set(answer.ok ? { room: answer.room } : { refusal: answer.error })
    if (!answer.ok) return undefined
    this.timeline.catchUp()
    return this.roster.load()
  }
}
