import type { Changes } from '../../../../protocol/shapes.ts'
import { LARGEST_BATCH } from '../job.ts'
import type { MessageStore } from '../store.ts'
import { LONGEST_PAUSE_SECONDS, type Database } from './database.ts'
import type { Lineage } from './lineage.ts'

const LOOK_EVERY_MS = 1000

// Further back than the last look, since a clock is stamped some time before its commit shows.
const RECENT = `
  select now()::text, array(
    select json_build_array(room_id, rev, epoch) from clocks
    where changed_at > $1::timestamptz - interval '${3 * LONGEST_PAUSE_SECONDS} seconds'
  ) as clocks`

type ClockRow = [roomId: string, rev: number, epoch: string]

/**
 * Publishes every room's changes in `rev` order, whoever wrote them. It looks at the clocks each
 * second, so it misses nothing; `pull` is how a hint from another server makes it sooner.
 */
export class Tail {
  readonly listeners: ((changes: Changes) => void)[] = []
  readonly #published = new Map<string, { rev: number; epoch: string }>()
  /** The rooms being read, and whether each must be read again. */
  readonly #pulling = new Map<string, boolean>()
  #lookedAt = '-infinity'
  #timer: NodeJS.Timeout | undefined

  constructor(
    private readonly database: Database,
    private readonly lineage: Lineage,
    private readonly read: MessageStore['changes'],
  ) {}

  async start(): Promise<void> {
    for (const [roomId, rev, epoch] of await this.#recent()) {
      this.#published.set(roomId, { rev, epoch: this.lineage.name + epoch })
    }
    let looking: Promise<unknown> | undefined
    const look = (): void => {
      looking ??= this.#look()
        .catch(() => (this.#lookedAt = '-infinity'))
        .finally(() => (looking = undefined))
    }
    this.#timer = setInterval(look, LOOK_EVERY_MS).unref()
  }

  stop(): void {
    clearInterval(this.#timer)
  }

  /** This server's own commit. It goes out as it is, if it is next in line. */
  offer(changes: Changes): void {
    const { rev, epoch } = this.#cursor(changes.roomId)
    const isNext = changes.since === rev && changes.epoch === epoch
    if (isNext && !this.#pulling.has(changes.roomId)) this.#publish(changes)
    else this.pull(changes.roomId)
  }

  pull(roomId: string): void {
    const underWay = this.#pulling.has(roomId)
    this.#pulling.set(roomId, true)
    if (underWay) return
    // After a failure, the next look asks for every room.
    this.#pull(roomId).catch(() => {
      this.#pulling.delete(roomId)
      this.#lookedAt = '-infinity'
    })
  }

  async #pull(roomId: string): Promise<void> {
    while (this.#pulling.get(roomId)) {
      this.#pulling.set(roomId, false)
      const { rev, epoch } = this.#cursor(roomId)
      const { hasMore, ...changes } = await this.read(roomId, rev, LARGEST_BATCH)
      if (changes.epoch !== epoch || changes.rev < rev) {
        this.#publish({ ...changes, since: changes.rev, messages: [], removed: [] })
      } else if (changes.rev > rev) this.#publish(changes)
      if (hasMore) this.#pulling.set(roomId, true)
    }
    this.#pulling.delete(roomId)
  }

  async #look(): Promise<void> {
    if (await this.lineage.refresh()) {
      for (const roomId of this.#published.keys()) this.pull(roomId)
    }
    for (const [roomId, rev, epoch] of await this.#recent()) {
      const cursor = this.#cursor(roomId)
      if (rev > cursor.rev || this.lineage.name + epoch !== cursor.epoch) this.pull(roomId)
    }
  }

  async #recent(): Promise<ClockRow[]> {
    const [row] = await this.database.query<{ now: string; clocks: ClockRow[] }>(RECENT, [
      this.#lookedAt,
    ])
    this.#lookedAt = row!.now
    return row!.clocks
  }

  #cursor(roomId: string): { rev: number; epoch: string } {
    return this.#published.get(roomId) ?? { rev: 0, epoch: this.lineage.name }
  }

  #publish(changes: Changes): void {
    this.#published.set(changes.roomId, { rev: changes.rev, epoch: changes.epoch })
    for (const listener of this.listeners) listener(changes)
  }
}
