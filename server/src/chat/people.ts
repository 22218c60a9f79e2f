import { createHash, createHmac } from 'node:crypto'
import { nanoid } from 'nanoid'
import { ChatError } from '../../../protocol/errors.ts'
import type { Session, User } from '../../../protocol/shapes.ts'
import type { Store } from '../store/store.ts'
import type { UserRow } from '../store/tables.ts'
import type { Actor } from './actor.ts'
import type { Limiter } from './limiter.ts'
import type { Presence } from './presence.ts'
import type { Visits } from './visit.ts'

// A token is 192 random bits, so a fast hash is as good as a slow one.
const hashOf = (token: string): string => createHash('sha256').update(token).digest('base64url')

function known(user: UserRow | undefined): UserRow {
  if (!user) throw new ChatError('unauthorized', 'You are not signed in.')
  return user
}

function describe({ userId, username }: UserRow): User {
  return { userId, username }
}

export class People {
  constructor(
    private readonly store: Store,
    private readonly presence: Presence,
    private readonly visits: Visits,
    private readonly limiter: Limiter,
    private readonly classicKey: string,
  ) {}

  async signIn(username: string, address: string): Promise<Session> {
    this.limiter.spend('signIns', address)
    const [userId, token, createdAt] = [nanoid(12), nanoid(32), new Date().toISOString()]
    const sessions = [{ tokenHash: hashOf(token), createdAt }]
    await this.store.users.update(userId, () => ({ userId, username, createdAt, sessions }))
    return { token, user: { userId, username } }
  }

  async authenticate(token: unknown): Promise<User> {
    const [user] =
      typeof token === 'string' ? await this.store.users.where('token', hashOf(token)) : []
    return describe(known(user))
  }

  /** A classic client's own id is its secret. Everyone else sees one that is derived from it. */
  async classicGuest(secret: string, username: string, address: string): Promise<User> {
    const userId = createHmac('sha256', this.classicKey)
      .update(secret)
      .digest('base64url')
      .slice(0, 16)
    const guest = { userId, username, createdAt: new Date().toISOString(), sessions: [] }
    const found = await this.store.users.get(userId)
    if (!found) this.limiter.spend('signIns', address)
    return describe(found ?? (await this.store.users.update(userId, (row) => row ?? guest)))
  }

  async get({ userId }: Actor): Promise<User> {
    return describe(known(await this.store.users.get(userId)))
  }

  async rename(actor: Actor, username: string): Promise<User> {
    const current = await this.get(actor)
    if (current.username === username) return current
    const { userId } = actor
    this.limiter.spend('writes', userId)
    await this.store.users.update(userId, (row) => ({ ...known(row), username }))
    for (const visit of this.visits.of(userId)) visit.user = { userId, username }
    for (const { roomId } of await this.store.members.where('user', userId)) {
      this.presence.rename(roomId, { userId, username })
    }
    return { userId, username }
  }
}
