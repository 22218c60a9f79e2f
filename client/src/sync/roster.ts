import type { Users } from '../../../protocol/shapes.ts'
import type { Link, LinkFailure } from './link.ts'
import { Observable } from './observable.ts'

/** Someone came or went. Shown in the conversation, and stored nowhere. */
export interface Notice {
  id: number
  /** The `seq` of the message that it follows. */
  afterSeq: number
  userId: string
  username: string
  online: boolean
}

const NOTICES_KEPT = 200

/** The people of one room. */
export class Roster {
  readonly users = new Observable<Users>({})
  readonly notices = new Observable<Notice[]>([])
  #heardWhileLoading: Users | undefined = {}
  #nextId = 1

  constructor(
    private readonly roomId: string,
    private readonly link: Link,
  ) {}

  async load(): Promise<LinkFailure | undefined> {
    this.#heardWhileLoading = {}
    const answer = await this.link.request('user:get', { roomId: this.roomId })
    if (!answer.ok) return answer.error
    this.users.set({ ...answer.users, ...this.#heardWhileLoading })
    this.#heardWhileLoading = undefined
    return undefined
  }

  hear(changed: Users, afterSeq: number): void {
    if (this.#heardWhileLoading) return void Object.assign(this.#heardWhileLoading, changed)
    const before = this.users.get()
    const notices = Object.entries(changed)
      .filter(([userId, { online }]) => online !== (before[userId]?.online ?? false))
      .map(([userId, user]) => ({ id: this.#nextId++, afterSeq, userId, ...user }))
    this.users.set({ ...before, ...changed })
    if (notices.length > 0)
      this.notices.set([...this.notices.get(), ...notices].slice(-NOTICES_KEPT))
  }
}
