import type { Socket } from 'socket.io'
import { z } from 'zod'
import { ChatError } from '../../../protocol/errors.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import { name } from '../../../protocol/fields.ts'
import { requests } from '../../../protocol/requests.ts'
import type { Message, Users } from '../../../protocol/shapes.ts'
import { NOBODY, type Actor } from '../chat/actor.ts'
import { Batcher } from '../chat/batcher.ts'
import type { Chat } from '../chat/chat.ts'
import { Turns } from '../turns.ts'
import { failureOf, validate } from '../chat/validate.ts'
import type { Visit } from '../chat/visit.ts'
import { noSuchEvent } from '../handlers/dispatch.ts'
import type { Log } from '../log.ts'
import { answerEvents } from './answer.ts'
import { SocketLine } from './socketLine.ts'

const secretId = z.union([z.string().min(1).max(256), z.number().transform(String)])
const nameIfAny = name.optional().catch(undefined)
const claim = z.object({
  userId: secretId.optional().catch(undefined),
  username: nameIfAny,
  senderName: nameIfAny,
  messageText: z.unknown().optional(),
})

interface Guest {
  socket: Socket
  roomId: string
  /** Nobody's, until the client has said who it is. */
  visit: Visit
  identity?: { secret: string; userId: string }
}

/** It hears whole lists from this module, and none of the news that other sockets do. */
class ClassicLine extends SocketLine {
  override listenTo(): void {}
  override tell(): void {}
}

const PACE = { gapMs: 50, rest: 0 }

/** Serves the tutorial's client, which has no token and expects whole lists at every change. */
export class ClassicClients {
  readonly #rooms = new Map<string, Set<Guest>>()
  readonly #turns = new Turns()

  constructor(
    private readonly chat: Chat,
    private readonly log: Log,
  ) {
    const resend = (send: (roomId: string, guests: Guest[]) => Promise<unknown>): Batcher<null> =>
      new Batcher(PACE, (roomId) => {
        const guests = [...(this.#rooms.get(roomId) ?? [])]
        send(roomId, guests).catch((error: unknown) => failureOf(error, log))
      })
    const messages = resend((roomId, guests) => this.#sendMessages(roomId, guests))
    const users = resend((roomId, guests) => this.#sendUsers(roomId, guests))
    chat.feed.listen((event, { roomId }) => {
      if (!this.#rooms.has(roomId)) return
      if (event === 'message:changes') messages.push(roomId, null)
      if (event === 'user:changes') users.push(roomId, null)
    })
  }

  serve(socket: Socket, roomId: string): void {
    const visit = this.chat.doorkeeper.begin(NOBODY, new ClassicLine(socket))
    const guest: Guest = { socket, roomId, visit }
    const guests = this.#rooms.get(roomId) ?? new Set()
    this.#rooms.set(roomId, guests.add(guest))
    socket.on('disconnect', () => {
      guest.visit.end()
      if (guests.delete(guest) && guests.size === 0) this.#rooms.delete(roomId)
    })

    const handlers = this.#handlersFor(guest)
    answerEvents(
      socket,
      async (event, payload) => {
        const handler = handlers.get(event)
        if (!handler || guest.visit.ended) throw noSuchEvent()
        // It sends without waiting, and later events need the identity that earlier ones carry.
        return this.#turns.take(socket.id, () => handler(payload))
      },
      this.chat.limiter,
      this.log,
    )
    // It does not ask again after reconnecting, and would go on showing old lists.
    Promise.all([this.#sendMessages(roomId, [guest]), this.#sendUsers(roomId, [guest])]).catch(
      (error: unknown) => failureOf(error, this.log),
    )
  }

  #handlersFor(guest: Guest): Map<unknown, (payload: unknown) => Promise<unknown>> {
    const { roomId } = guest
    const { messages, people } = this.chat
    return new Map(
      Object.entries({
        'user:add': async (payload: unknown) => {
          const { userId, username } = validate(claim, payload)
          const actor = await this.#identify(guest, userId, username)
          guest.visit.arrive()
          if (username) await people.rename(actor, await people.usable(username, 'guest'))
        },
        'user:get': () => this.#sendUsers(roomId, [guest]),
        'user:leave': async () => guest.visit.depart(),
        'message:get': () => this.#sendMessages(roomId, [guest]),
        'message:add': async (payload: unknown) => {
          const { userId, senderName, messageText } = validate(claim, payload)
          const draft = validate(requests['message:add'], { roomId, messageText })
          const actor = await this.#identify(guest, userId, senderName)
          guest.visit.arrive()
          const { message } = await messages.add(actor, draft)
          return { message: { ...message, userId: asSeenBy(guest, message.userId) } }
        },
        'message:remove': async (messageId: unknown) => {
          const target = validate(requests['message:remove'], { roomId, messageId })
          await messages.remove(await this.#identify(guest), target)
        },
      }),
    )
  }

  async #identify(guest: Guest, secret?: string, username = 'Guest'): Promise<Actor> {
    if (guest.identity) return guest.identity
    if (secret === undefined)
      throw new ChatError('unauthorized', 'Send user:add with a userId first.')
    const { socket, roomId } = guest
    const { people, members, doorkeeper } = this.chat
    const user = await people
      .classicGuest(secret, username, socket.handshake.address)
      .catch((error: unknown) => {
        if (error instanceof ChatError && error.failure.reason) guest.visit.dismiss(error.failure)
        throw error
      })
    await members.join(user, roomId)
    guest.visit.end()
    const visit = (guest.visit = doorkeeper.begin(user, guest.visit.line))
    guest.identity = { secret, userId: user.userId }
    if (socket.disconnected) visit.end()
    visit.join(roomId)
    await Promise.all([this.#sendMessages(roomId, [guest]), this.#sendUsers(roomId, [guest])])
    return guest.identity
  }

  async #sendMessages(roomId: string, guests: Guest[]): Promise<void> {
    const { messages } = await this.chat.reading.page(NOBODY, {
      roomId,
      limit: LIMITS.largestPage,
    })
    for (const guest of guests) {
      const shown = (message: Message): Message => ({
        ...message,
        userId: asSeenBy(guest, message.userId),
      })
      guest.socket.emit('messages', messages.map(shown))
    }
  }

  async #sendUsers(roomId: string, guests: Guest[]): Promise<void> {
    const users = Object.entries(await this.chat.members.users(NOBODY, roomId))
    for (const guest of guests) {
      const shown: Users = Object.fromEntries(
        users.map(([id, user]) => [asSeenBy(guest, id), user]),
      )
      guest.socket.emit('users', shown)
    }
  }
}

/** A guest sees its own secret as its id. Another person whose public id it has copied is not it. */
function asSeenBy({ identity }: Guest, userId: string): string {
  if (userId === identity?.userId) return identity.secret
  return userId === identity?.secret ? `${userId}~` : userId
}
