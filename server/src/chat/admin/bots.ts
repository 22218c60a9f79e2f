import type { Bot } from '../../../../protocol/admin.ts'
import { ChatError } from '../../../../protocol/errors.ts'
import type { Payload } from '../../../../protocol/events.ts'
import type { Me, User } from '../../../../protocol/shapes.ts'
import { newSecret } from '../../secrets.ts'
import type { Core } from '../chat.ts'
import { newUser, sessionIdOf } from '../sessions.ts'

/** Bots, and the keys that they act with: tokens, and webhooks that can only post to one room. */
export class Bots {
  constructor(private readonly core: Core) {}

  async list(): Promise<Bot[]> {
    const bots = await this.core.store.users.where('bot', 'yes')
    return bots.map(({ userId, username, sessions }) => ({
      userId,
      username,
      keys: sessions.map(({ tokenHash, createdAt, hookRoomId }) => ({
        keyId: sessionIdOf(tokenHash),
        createdAt,
        roomId: hookRoomId,
      })),
    }))
  }

  async create(admin: Me, username: string): Promise<User> {
    const { store, people, audit } = this.core
    await people.requireFree(username)
    const bot = { ...newUser(username), bot: true as const }
    await store.users.update(bot.userId, () => bot)
    await audit.record(admin, 'made the bot', username)
    return { userId: bot.userId, username }
  }

  async token(admin: Me, userId: string): Promise<string> {
    const { username } = await this.#find(userId)
    const token = await this.#addKey(userId)
    await this.core.audit.record(admin, 'made a token for', username)
    return token
  }

  async webhook(admin: Me, { userId, roomId }: Payload<'admin:webhook'>): Promise<string> {
    const { access, members, bus, audit } = this.core
    const bot = await this.#find(userId)
    const room = await access.openRoom(admin, roomId)
    if (room.kind === 'direct') throw new ChatError('forbidden', 'A direct room has no webhooks.')
    await members.enrol(roomId, userId)
    bus.emit('member', { roomId, user: bot })
    const secret = await this.#addKey(userId, roomId)
    await audit.record(admin, 'made a webhook for', `${bot.username} in ${room.name}`)
    return `/api/hooks/${secret}`
  }

  async withdraw(admin: Me, { userId, keyId }: Payload<'admin:withdraw'>): Promise<void> {
    const bot = await this.#find(userId)
    await this.core.sessions.close(bot, keyId)
    await this.core.audit.record(admin, 'revoked a key of', bot.username)
  }

  async #addKey(userId: string, hookRoomId?: string): Promise<string> {
    const { secret, hash: tokenHash } = newSecret()
    const key = { tokenHash, createdAt: new Date().toISOString(), hookRoomId }
    await this.core.people.change(userId, (bot) => ({ ...bot, sessions: [...bot.sessions, key] }))
    return secret
  }

  async #find(userId: string): Promise<User> {
    const user = await this.core.people.find(userId)
    if (!user.bot) throw new ChatError('not_found', 'There is no such bot.')
    return user
  }
}
