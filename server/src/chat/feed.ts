import type { RoomNews } from '../../../protocol/events.ts'
import type { Changes, Users } from '../../../protocol/shapes.ts'
import { Batcher } from './batcher.ts'

export type Listener = <E extends keyof RoomNews>(event: E, news: RoomNews[E]) => void

/** Carries each room's news, batched, to every transport. A transport knows who is listening. */
export class Feed {
  readonly #listeners: Listener[] = []

  readonly #messages = new Batcher<Changes>({ gapMs: 0, rest: 1 }, (_roomId, batch) =>
    this.#publish('message:changes', merge(batch)),
  )

  readonly #users = new Batcher<Users>({ gapMs: 100, rest: 25 }, (roomId, batch) =>
    this.#publish('user:changes', { roomId, users: Object.assign({}, ...batch) as Users }),
  )

  listen(listener: Listener): void {
    this.#listeners.push(listener)
  }

  messagesChanged(changes: Changes): void {
    this.#messages.push(changes.roomId, changes)
  }

  usersChanged(roomId: string, users: Users): void {
    this.#users.push(roomId, users)
  }

  close(): void {
    this.#messages.close()
    this.#users.close()
  }

  #publish<E extends keyof RoomNews>(event: E, news: RoomNews[E]): void {
    for (const listener of this.#listeners) listener(event, news)
  }
}

function merge(batch: Changes[]): Changes {
  const [first, last] = [batch[0]!, batch.at(-1)!]
  if (first === last) return first
  const removed = batch.flatMap((changes) => changes.removed)
  const all = batch.flatMap((changes) => changes.messages)
  const latest = new Map(all.map((message) => [message.messageId, message]))
  for (const messageId of removed) latest.delete(messageId)
  const messages = [...latest.values()].sort((a, b) => a.rev - b.rev)
  return { ...last, since: first.since, messages, removed }
}
