import type { Payload } from '../../../protocol/events.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import type { Changes, Message, Page } from '../../../protocol/shapes.ts'
import { History } from './history.ts'
import { isPassing, type Link, type LinkFailure } from './link.ts'
import { Observable } from '../lib/observable.ts'
import { Task } from './task.ts'

export interface TimelineState {
  loaded: boolean
  messages: Message[]
  hasOlder: boolean
  /** The reader is so far back that the latest messages are not held. */
  hasNewer: boolean
  /** The messages that those shown reply to, by id. A deleted one is `null`. */
  quoted: ReadonlyMap<string, Message | null>
}

const NOTHING: TimelineState = {
  loaded: false,
  messages: [],
  hasOlder: false,
  hasNewer: false,
  quoted: new Map(),
}

type Range = Omit<Payload<'message:get'>, 'roomId'>

/** Further behind than this, starting afresh from the latest page is quicker than catching up. */
const LONGEST_CATCH_UP = 5000

/** Keeps one room's messages equal to the server's, through any break. */
export class Timeline {
  readonly state = new Observable(NOTHING)

  /** Whether the reader is at the end, which decides what to let go of when too much is held. */
  #following = true
  #history = new History()
  #cursor: { rev: number; epoch: string } | undefined
  #pagesOnTheirWay = 0
  readonly #catchingUp: Task
  readonly #quoting: Task

  constructor(
    private readonly roomId: string,
    private readonly link: Link,
    /** Called after each sync, which has shown whether the history is still the same one. */
    private readonly onSynced: (replaced: boolean) => void,
  ) {
    this.#catchingUp = new Task(link, () => this.#catchUp())
    this.#quoting = new Task(link, () => this.#fetchQuoted())
  }

  catchUp(): void {
    this.#catchingUp.run()
  }

  forget(): void {
    this.#history = new History()
    this.#cursor = undefined
    this.state.set(NOTHING)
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
    if (this.#pagesOnTheirWay === 0) await this.#extendNewer()
  }

  readonly loadLatest = async (): Promise<void> => {
    if (!this.state.get().hasNewer) return
    await this.#load({}, (page) => {
      Object.assign(this.#history, { from: startOf(page), to: Infinity })
      return 'newest'
    })
  }

  /** Brings a message into the stretch that is shown, however old. Resolves to whether it is there. */
  readonly revealMessage = async (messageId: string): Promise<boolean> => {
    const isShown = (): boolean =>
      this.state.get().messages.some((message) => message.messageId === messageId)
    if (isShown()) return true
    const found = await this.link.request('message:find', {
      roomId: this.roomId,
      messageIds: [messageId],
    })
    if (found.ok && found.messages[0]) await this.#loadAround(found.messages[0].seq)
    return isShown()
  }

  /** Brings in whatever follows the place `seq`. */
  readonly revealAfter = async (seq: number): Promise<void> => {
    if (seq + 1 < this.#history.from || seq >= this.#history.to) await this.#loadAround(seq)
  }

  async #loadAround(seq: number): Promise<void> {
    // Held as a page on its way, so that scrolling starts no load of its own between the two halves.
    this.#pagesOnTheirWay++
    await this.#load({ before: seq + 1 }, (page) => {
      Object.assign(this.#history, { from: startOf(page), to: seq })
      return 'newest'
    })
    await this.#extendNewer()
    this.#pagesOnTheirWay--
  }

  async #extendNewer(): Promise<void> {
    if (!this.state.get().hasNewer) return
    await this.#load({ after: this.#history.to }, (page) => {
      this.#history.to = page.hasMore ? page.messages.at(-1)!.seq : Infinity
      return 'newest'
    })
  }

  async #fetchQuoted(): Promise<LinkFailure | undefined> {
    const history = this.#history
    const messageIds = parentsOf(history.shown())
      .filter((id) => history.get(id) === undefined)
      .slice(0, LIMITS.largestPage)
    if (messageIds.length === 0) return undefined
    this.#pagesOnTheirWay++
    const found = await this.link.request('message:find', { roomId: this.roomId, messageIds })
    this.#pagesOnTheirWay--
    if (!found.ok) return isPassing(found.error) ? found.error : undefined
    const gone = messageIds.filter(
      (id) => !found.messages.some(({ messageId }) => messageId === id),
    )
    history.merge(found.messages, gone)
    if (history === this.#history) this.#publish()
    return undefined
  }

  async #load(range: Range, place: (page: Page) => 'oldest' | 'newest'): Promise<void> {
    const history = this.#history
    const { from, to } = history
    this.#pagesOnTheirWay++
    const page = await this.link.request('message:get', { roomId: this.roomId, ...range })
    this.#pagesOnTheirWay--
    if (!page.ok || history !== this.#history) return
    if (page.epoch !== this.#cursor?.epoch) return this.catchUp()
    const extending = range.before === from || range.after === to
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
    // The room was left meanwhile.
    if (!this.#cursor) return undefined
    if (!sync.ok) return isPassing(sync.error) ? sync.error : undefined
    this.onSynced(!!sync.reset)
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
    const quoted = new Map<string, Message | null>()
    for (const messageId of parentsOf(messages)) {
      const parent = history.get(messageId)
      if (parent === undefined) queueMicrotask(() => this.#quoting.nudge())
      else quoted.set(messageId, parent)
    }
    const same =
      [...quoted].every(([messageId, parent]) => before.quoted.get(messageId) === parent) &&
      before.loaded &&
      before.hasOlder === hasOlder &&
      before.hasNewer === hasNewer &&
      before.messages.length === messages.length &&
      before.messages.every((message, at) => message === messages[at])
    if (!same) this.state.set({ loaded: true, messages, hasOlder, hasNewer, quoted })
  }
}

function startOf({ messages, hasMore }: Page): number {
  return hasMore ? messages[0]!.seq : 0
}

function parentsOf(messages: Message[]): string[] {
  return [...new Set(messages.flatMap(({ replyTo }) => replyTo ?? []))]
}
