import type { Changes, Message, Page } from '../../../protocol/shapes.ts'
import type { Tables } from './tables.ts'

/** What is left of a deleted message: ids and numbers only. */
export type Tombstone = Pick<Message, 'messageId' | 'roomId' | 'userId' | 'seq' | 'rev'>

export type Entry = Message | Tombstone

export function isMessage(entry: Entry): entry is Message {
  return 'messageText' in entry
}

export type NewMessage = Omit<Message, 'seq' | 'rev'>

/** The messages just after the `seq` `after` if it is given, or else the last ones `before`. */
export interface Range {
  before?: number
  after?: number
  limit: number
}

export interface MessageStore {
  /** Stores messages in the order of the calls. If the id is taken, returns what has it. */
  add(message: NewMessage): Promise<Entry>
  /**
   * Replaces a message with what `change` returns; `null` deletes it, and the same object changes
   * nothing. `change` may throw, and is not called for a tombstone or an unknown id.
   */
  update(
    roomId: string,
    messageId: string,
    change: (message: Message) => Message | null,
  ): Promise<Entry | undefined>
  page(roomId: string, range: Range): Promise<Page>
  changes(roomId: string, since: number, limit: number): Promise<Changes & { hasMore: boolean }>
  /** `listener` hears of each change once it is durable, in `rev` order. */
  onChanges(listener: (changes: Changes) => void): void
}

/** A write resolves once it is durable. One that fails rejects with `storage_failed`. */
export interface Store extends Tables {
  messages: MessageStore
  /** Finishes the writes that are under way. */
  close(): Promise<void>
}
