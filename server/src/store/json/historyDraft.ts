import type { Message } from '../../../../protocol/shapes.ts'
import { tombstoneOf } from '../entries.ts'
import { isMessage, type Entry, type NewMessage } from '../store.ts'
import type { History } from './historyFile.ts'
import type { Change } from './roomLog.ts'

export interface Clock {
  seq: number
  rev: number
}

/** The changes of one commit to one history file, numbered as they come. */
export class HistoryDraft {
  /** By messageId. `previous` is what the file holds now. */
  readonly changed = new Map<string, Change>()
  readonly #clocks = new Map<string, Clock>()

  constructor(
    private readonly base: History,
    private readonly stored: (messageId: string) => Entry | undefined,
    private readonly clockOf: (roomId: string) => Clock,
  ) {}

  add(message: NewMessage): Entry {
    const taken = this.#find(message.messageId)
    if (taken) return taken
    const clock = this.#clock(message.roomId)
    const entry = { ...message, seq: ++clock.seq, rev: ++clock.rev }
    this.changed.set(entry.messageId, { entry })
    return entry
  }

  update(
    roomId: string,
    messageId: string,
    change: (message: Message) => Message | null,
  ): Entry | undefined {
    const found = this.#find(messageId)
    if (found?.roomId !== roomId) return undefined
    if (!isMessage(found)) return found
    const next = change(found)
    if (next === found) return found
    const rev = ++this.#clock(roomId).rev
    const entry = next ? { ...next, rev } : tombstoneOf(found, rev)
    this.changed.set(messageId, { ...(this.changed.get(messageId) ?? { previous: found }), entry })
    return entry
  }

  /** The file's content with every change in it. */
  result(): History {
    const messages = this.base.messages.slice()
    const removed = this.base.removed.slice()
    for (const { entry, previous } of this.changed.values()) {
      const kept = isMessage(entry) ? [entry] : []
      if (previous) messages.splice(messages.indexOf(previous as Message), 1, ...kept)
      else messages.push(...kept)
      if (!isMessage(entry)) removed.push(entry)
    }
    return { ...this.base, messages, removed }
  }

  #find(messageId: string): Entry | undefined {
    const changed = this.changed.get(messageId)
    return changed?.entry ?? this.stored(messageId)
  }

  #clock(roomId: string): Clock {
    if (!this.#clocks.has(roomId)) {
      const { seq, rev } = this.clockOf(roomId)
      this.#clocks.set(roomId, { seq, rev })
    }
    return this.#clocks.get(roomId)!
  }
}
