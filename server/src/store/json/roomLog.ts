import type { Message } from '../../../../protocol/shapes.ts'
import { isMessage, type Entry, type Range } from '../store.ts'

/** The first position in a list, sorted by `field`, whose value is at least `value`. */
function positionOf(list: Entry[], field: 'seq' | 'rev', value: number): number {
  let [low, high] = [0, list.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (list[middle]![field] < value) low = middle + 1
    else high = middle
  }
  return low
}

/** One room's durable history, in two orders: by place for paging, by last change for syncing. */
export class RoomLog {
  seq = 0
  rev = 0
  /** The sum of all revs. Every change raises it, so a fall means that history was taken away. */
  weight = 0
  readonly #bySeq: Message[] = []
  readonly #byRev: Entry[] = []

  /** Takes in what the files hold: messages in order of `seq`, and `rev`s in any order. */
  load(entry: Entry): void {
    if (isMessage(entry)) this.#bySeq.push(entry)
    this.#byRev.push(entry)
    this.#count(entry)
  }

  /** Call this once, after the last `load`. */
  sort(): void {
    this.#byRev.sort((a, b) => a.rev - b.rev)
  }

  /** Adds a new entry, or puts one in the place of `previous`. */
  put(entry: Entry, previous?: Entry): void {
    const shown = isMessage(entry) ? [entry] : []
    this.#bySeq.splice(positionOf(this.#bySeq, 'seq', entry.seq), previous ? 1 : 0, ...shown)
    if (previous) this.#byRev.splice(positionOf(this.#byRev, 'rev', previous.rev), 1)
    this.#byRev.splice(positionOf(this.#byRev, 'rev', entry.rev), 0, entry)
    this.weight -= previous?.rev ?? 0
    this.#count(entry)
  }

  page({ before = Infinity, after, limit }: Range): { messages: Message[]; hasMore: boolean } {
    const end = positionOf(this.#bySeq, 'seq', before)
    if (after !== undefined) {
      const first = positionOf(this.#bySeq, 'seq', after + 1)
      const messages = this.#bySeq.slice(first, Math.min(end, first + limit))
      return { messages, hasMore: first + limit < end }
    }
    const start = Math.max(0, end - limit)
    return { messages: this.#bySeq.slice(start, end), hasMore: start > 0 }
  }

  since(rev: number, limit: number): { entries: Entry[]; hasMore: boolean } {
    const start = positionOf(this.#byRev, 'rev', rev + 1)
    const end = start + limit
    return { entries: this.#byRev.slice(start, end), hasMore: end < this.#byRev.length }
  }

  #count(entry: Entry): void {
    this.weight += entry.rev
    this.seq = Math.max(this.seq, entry.seq)
    this.rev = Math.max(this.rev, entry.rev)
  }
}
