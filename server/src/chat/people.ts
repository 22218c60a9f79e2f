import { createHash } from 'node:crypto'
import { nanoid } from 'nanoid'
import { ChatError } from '../../../protocol/errors.ts'
import { fold, termsOf } from '../../../protocol/fold.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import type { Session, User } from '../../../protocol/shapes.ts'
import type { UserRow } from '../store/tables.ts'
import type { Actor } from './actor.ts'
import type { Core } from './chat.ts'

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
  constructor(private readonly core: Core) {}

  async signIn(username: string, address: string): Promise<Session> {
    this.core.limiter.spend('signIns', address)
    const [userId, token, createdAt] = [nanoid(12), nanoid(32), new Date().toISOString()]
    const sessions = [{ tokenHash: hashOf(token), createdAt }]
    await this.core.store.users.update(userId, () => ({ userId, username, createdAt, sessions }))
    return { token, user: { userId, username } }
  }

  async authenticate(token: unknown): Promise<User> {
    const [user] =
      typeof token === 'string' ? await this.core.store.users.where('token', hashOf(token)) : []
    return describe(known(user))
  }

  /** A classic client's own id is its secret. Everyone else sees one that is derived from it. */
  async classicGuest(secret: string, username: string, address: string): Promise<User> {
    const userId = this.core.derive(`classic ${secret}`).toString('base64url').slice(0, 16)
    const guest = { userId, username, createdAt: new Date().toISOString(), sessions: [] }
    const found = await this.core.store.users.get(userId)
    if (!found) this.core.limiter.spend('signIns', address)
    return describe(found ?? (await this.core.store.users.update(userId, (row) => row ?? guest)))
  }

  async get({ userId }: Actor): Promise<User> {
    return describe(known(await this.core.store.users.get(userId)))
  }

  /** Someone else, by their public id. */
  async find(userId: string): Promise<User> {
    const user = await this.core.store.users.get(userId)
    if (!user) throw new ChatError('not_found', 'There is no such person.')
    return describe(user)
  }

  /** People by part of their name, those who are connected first. */
  async search(query: string): Promise<User[]> {
    const { store, visits } = this.core
    const terms = termsOf(query)
    const connected = ({ userId }: User): number => Math.sign(visits.of(userId).length)
    return (await store.users.all())
      .filter(({ username }) => terms.every((term) => fold(username).includes(term)))
      .sort((a, b) => connected(b) - connected(a))
      .slice(0, LIMITS.searchHits)
      .map(describe)
  }

  async rename(actor: Actor, username: string): Promise<User> {
    const current = await this.get(actor)
    if (current.username === username) return current
    const { userId } = actor
    this.core.limiter.spend('writes', userId)
    await this.core.store.users.update(userId, (row) => ({ ...known(row), username }))
    for (const visit of this.core.visits.of(userId)) visit.user = { userId, username }
    for (const { roomId } of await this.core.store.members.where('user', userId)) {
      this.core.presence.refresh(roomId, { userId, username })
    }
    return { userId, username }
  }
}
