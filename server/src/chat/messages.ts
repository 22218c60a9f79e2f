import { nanoid } from 'nanoid'
import { ChatError } from '../../../protocol/errors.ts'
import type { Payload } from '../../../protocol/events.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import type { Message, Page, Sync } from '../../../protocol/shapes.ts'
import { isMessage, type Entry, type Store } from '../store/store.ts'
import type { Access } from './access.ts'
import type { Actor } from './actor.ts'
import type { Limiter } from './limiter.ts'
import type { People } from './people.ts'
import { Turns } from './turns.ts'

function existing(entry: Entry | undefined): Entry {
  if (!entry) throw new ChatError('not_found', 'There is no such message.')
  return entry
}

function living(entry: Entry): Message {
  if (isMessage(entry)) return entry
  throw new ChatError('not_found', 'That message has been deleted.', { deleted: true })
}

function requireSender({ userId }: Actor, entry: Entry, verb: string): void {
  if (entry.userId === userId) return
  throw new ChatError('forbidden', `Only its sender can ${verb} a message.`)
}

export class Messages {
  readonly #turns = new Turns()

  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly people: People,
    private readonly limiter: Limiter,
  ) {}

  async page(actor: Actor, { roomId, limit, ...range }: Payload<'message:get'>): Promise<Page> {
    await this.access.room(actor, roomId)
    const size = Math.min(limit ?? LIMITS.defaultPage, LIMITS.largestPage)
    return this.store.messages.page(roomId, { ...range, limit: size })
  }

  async sync(actor: Actor, { roomId, since, epoch }: Payload<'message:sync'>): Promise<Sync> {
    await this.access.room(actor, roomId)
    const changes = await this.store.messages.changes(roomId, since, LIMITS.syncPage)
    if (since <= changes.rev && (epoch ?? changes.epoch) === changes.epoch) return changes
    const page = await this.store.messages.page(roomId, { limit: LIMITS.defaultPage })
    return { roomId, since: 0, ...page, removed: [], hasMore: false, reset: true }
  }

  async add(actor: Actor, draft: Payload<'message:add'>): Promise<{ message: Message }> {
    const { roomId, messageText, messageId = nanoid() } = draft
    const entry = await this.#inOrder(actor, roomId, (senderName) =>
      this.store.messages.add({
        messageId,
        roomId,
        userId: actor.userId,
        senderName,
        messageText,
        createdAt: new Date().toISOString(),
      }),
    )
    if (entry.userId !== actor.userId || entry.roomId !== roomId) {
      throw new ChatError('conflict', 'That messageId belongs to another message.')
    }
    return { message: living(entry) }
  }

  async edit(actor: Actor, edit: Payload<'message:edit'>): Promise<{ message: Message }> {
    const { roomId, messageId, messageText } = edit
    const entry = await this.#inOrder(actor, roomId, () =>
      this.store.messages.update(roomId, messageId, (message) => {
        requireSender(actor, message, 'edit')
        if (message.messageText === messageText) return message
        return { ...message, messageText, editedAt: new Date().toISOString() }
      }),
    )
    return { message: living(existing(entry)) }
  }

  async remove(actor: Actor, { roomId, messageId }: Payload<'message:remove'>): Promise<void> {
    const entry = await this.#inOrder(actor, roomId, () =>
      this.store.messages.update(roomId, messageId, (message) => {
        requireSender(actor, message, 'delete')
        return null
      }),
    )
    existing(entry)
  }

  /** A person's writes are authorised and handed to the store in turn, and share the wait for it. */
  async #inOrder<Result>(
    actor: Actor,
    roomId: string,
    write: (senderName: string) => Promise<Result>,
  ): Promise<Result> {
    this.limiter.spend('writes', actor.userId)
    const { written } = await this.#turns.take(actor.userId, async () => {
      const { username } = await this.people.get(actor)
      await this.access.room(actor, roomId)
      return { written: write(username) }
    })
    return written
  }
}
