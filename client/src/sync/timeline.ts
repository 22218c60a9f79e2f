import type { Payload } from '../../../protocol/events.ts'
import type { Changes, Message, Page } from '../../../protocol/shapes.ts'
import { History } from './history.ts'
import { isPassing, type Link, type LinkFailure } from './link.ts'
import { Observable } from './observable.ts'
import { Task } from './task.ts'

export interface TimelineState {
  loaded: boolean
  messages: Message[]
  hasOlder: boolean
  /** The reader is so far back that the latest messages are not held. */
  hasNewer: boolean
}

type Range = Omit<Payload<'message:get'>, 'roomId'>

/** Further behind than this, starting afresh from the latest page is quicker than catching up. */
const LONGEST_CATCH_UP = 5000

/** Keeps one room's messages equal to the server's, through any break. */
export class Timeline {
  readonly state = new Observable<TimelineState>({
    loaded: false,
    messages: [],
    hasOlder: false,
    hasNewer: false,
  })

  /** Whether the reader is at the end, which decides what to let go of when too much is held. */
  #following = true
  #history = new History()
  #cursor: { rev: number; epoch: string } | undefined
  #pagesOnTheirWay = 0
  readonly #catchingUp: Task

  constructor(
    private readonly roomId: string,
    private readonly link: Link,
  ) {
    this.#catchingUp = new Task(link, () => this.#catchUp())
  }

  catchUp(): void {
    this.#catchingUp.run()
  }

  readonly setFollowing = (following: boolean): void => {
    this.#following = following
  }

  hear(changes: Changes): void {
    const cursor = this.#cursor
    if (cursor?.epoch !== changes.epoch || changes.since > cursor.rev) this.#catchingUp.nudge()
    else this.#advance(changes)
  }

  /** Takes a message from an ack, which may come before or after the change itself. */
  accept(message: Message): void {
    if (!this.#cursor || message.rev <= this.#cursor.rev) return
    this.#history.merge([message])
    this.#publish()
  }

  readonly loadOlder = async (): Promise<void> => {
    if (this.#pagesOnTheirWay > 0 || !this.state.get().hasOlder) return
    await this.#load({ before: this.#history.from }, (page) => {
      this.#history.from = startOf(page)
      return 'oldest'
    })
  }

  readonly loadNewer = async (): Promise<void> => {
    if (this.#pagesOnTheirWay > 0 || !this.state.get().hasNewer) return
    await this.#load({ after: this.#history.to }, (page) => {
      this.#history.to = page.hasMore ? page.messages.at(-1)!.seq : Infinity
      return 'newest'
    })
  }

  readonly loadLatest = async (): Promise<void> => {
    if (!this.state.get().hasNewer) return
    await this.#load({}, (page) => {
      Object.assign(this.#history, { from: startOf(page), to: Infinity })
      return 'newest'
    })
  }

  async #load(range: Range, place: (page: Page) => 'oldest' | 'newest'): Promise<void> {
    const history = this.#history
    const { from, to } = history
    this.#pagesOnTheirWay++
    const page = await this.link.request('message:get', { roomId: this.roomId, ...range })
    this.#pagesOnTheirWay--
    if (!page.ok || history !== this.#history) return
    if (page.epoch !== this.#cursor?.epoch) return this.catchUp()
    const extending = range.before !== undefined || range.after !== undefined
    if (extending && (from !== history.from || to !== history.to)) return
    history.merge(page.messages)
    this.#publish(place(page))
  }

  async #catchUp(): Promise<LinkFailure | undefined> {
    const { roomId } = this
    const cursor = this.#cursor
    if (!cursor) return this.#startAfresh()
    const sync = await this.link.request('message:sync', {
      roomId,
      since: cursor.rev,
      epoch: cursor.epoch,
    })
    if (!sync.ok) return isPassing(sync.error) ? sync.error : undefined
    if (sync.reset) return this.#startAfresh()
    this.#advance(sync)
    if (!sync.hasMore) return undefined
    const latest = await this.link.request('message:get', { roomId, limit: 1 })
    if (latest.ok && latest.rev - sync.rev > LONGEST_CATCH_UP) return this.#startAfresh()
    this.catchUp()
    return undefined
  }

  async #startAfresh(): Promise<LinkFailure | undefined> {
    this.#cursor = undefined
    const page = await this.link.request('message:get', { roomId: this.roomId })
    if (!page.ok) return isPassing(page.error) ? page.error : undefined
    this.#history = Object.assign(new History(), { from: startOf(page) })
    this.#history.merge(page.messages)
    this.#cursor = { rev: page.rev, epoch: page.epoch }
    this.#publish()
    return undefined
  }

  #advance({ epoch, rev, messages, removed }: Changes): void {
    // What the cursor has passed may be older than a change that has since been forgotten.
    const passed = this.#cursor!.rev
    this.#cursor = { epoch, rev: Math.max(rev, passed) }
    this.#history.merge(
      messages.filter((message) => message.rev > passed),
      removed,
    )
    this.#publish()
  }

  #publish(keep: 'oldest' | 'newest' = this.#following ? 'newest' : 'oldest'): void {
    const history = this.#history
    if (this.#pagesOnTheirWay === 0) history.trim(keep)
    const before = this.state.get()
    const messages = history.shown()
    const [hasOlder, hasNewer] = [history.from > 0, history.to < Infinity]
    const same =
      before.loaded &&
      before.hasOlder === hasOlder &&
      before.hasNewer === hasNewer &&
      before.messages.length === messages.length &&
      before.messages.every((message, at) => message === messages[at])
    if (!same) this.state.set({ loaded: true, messages, hasOlder, hasNewer })
  }
}

function startOf({ messages, hasMore }: Page): number {
  return hasMore ? messages[0]!.seq : 0
}
