import { ChatError } from '../../../protocol/errors.ts'
import { fold, termsOf } from '../../../protocol/fold.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import { nameKey } from '../../../protocol/names.ts'
import type { Me, Session, User } from '../../../protocol/shapes.ts'
import { nameTaken, type Tables, type UserRow } from '../store/tables.ts'
import type { Actor, Caller } from './actor.ts'
import type { Core } from './chat.ts'
import { known, meOf, newUser, type Origin } from './sessions.ts'

function describe({ userId, username, bot }: UserRow): User {
  return { userId, username, ...(bot && { bot }) }
}

/** For someone who cannot be asked for another name: "Ana (guest)", if Ana is an account. */
export async function usableName(
  { users }: Tables,
  username: string,
  mark: string,
): Promise<string> {
  const stem = [...username].slice(0, LIMITS.nameLength - 14).join('')
  for (let tries = 0, name = username; ; name = `${stem} (${mark}${tries++ ? ` ${tries}` : ''})`) {
    if ((await users.where('account', nameKey(name))).length === 0) return name
  }
}

export function matching(users: UserRow[], query: string): UserRow[] {
  const terms = termsOf(query)
  return users.filter(({ username }) => terms.every((term) => fold(username).includes(term)))
}

/** People and their names. Guests may share a name; an account's is its own. */
export class People {
  constructor(private readonly core: Core) {}

  async signInGuest(username: string, { address, device }: Origin): Promise<Session> {
    const { policy, limiter, sessions } = this.core
    policy.requireOpen('forbidden')
    limiter.spend('signIns', address)
    await this.requireFree(username)
    const guest = newUser(username)
    const session = await sessions.open(guest.userId, device, () => guest)
    return { ...session, user: await this.#yieldName(session.user) }
  }

  /** A classic client's own id is its secret. Everyone else sees one that is derived from it. */
  async classicGuest(secret: string, username: string, address: string): Promise<Caller> {
    const { store, limiter, sessions, derive } = this.core
    const userId = derive(`classic ${secret}`).toString('base64url').slice(0, 16)
    const found = await store.users.get(userId)
    if (found) return sessions.admit(found)
    limiter.spend('signIns', address)
    const guest = newUser(await this.usable(username, 'guest'), userId)
    return sessions.admit(await store.users.update(userId, (row) => row ?? guest))
  }

  async get({ userId }: Actor): Promise<Me> {
    return meOf(known(await this.core.store.users.get(userId)))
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
    const connected = ({ userId }: User): number => Math.sign(visits.of(userId).length)
    return matching(await store.users.all(), query)
      .filter((user) => !user.banned)
      .sort((a, b) => connected(b) - connected(a))
      .slice(0, LIMITS.searchHits)
      .map(describe)
  }

  async rename(actor: Actor, username: string): Promise<Me> {
    const current = await this.get(actor)
    if (current.username === username) return current
    this.core.limiter.spend('writes', actor.userId)
    await this.requireFree(username, actor.userId)
    return this.#yieldName(await this.change(actor.userId, (user) => ({ ...user, username })))
  }

  /** Changes a person's row, and lets their connections and rooms know. */
  async change(userId: string, change: (user: UserRow) => UserRow): Promise<Me> {
    const user = meOf(await this.core.store.users.update(userId, (row) => change(known(row))))
    await this.changed(user)
    return user
  }

  async changed(user: Me): Promise<void> {
    const { store, bus } = this.core
    bus.emit('recheck', { userId: user.userId })
    for (const { roomId } of await store.members.where('user', user.userId)) {
      bus.emit('member', { roomId, user })
    }
    if (!user.account) return
    for (const other of await store.users.where('name', nameKey(user.username))) {
      if (!other.passwordHash) await this.#yieldName(meOf(other), other.imported && 'Slack')
    }
  }

  async accountNamed(username: string): Promise<UserRow | undefined> {
    return (await this.core.store.users.where('account', nameKey(username)))[0]
  }

  async requireFree(username: string, except?: string): Promise<void> {
    const owner = await this.accountNamed(username)
    if (owner && owner.userId !== except) throw nameTaken()
  }

  usable(username: string, mark: string): Promise<string> {
    return usableName(this.core.store, username, mark)
  }

  /** Asked after a guest's write too, since an account may have taken the name meanwhile. */
  async #yieldName(user: Me, mark = user.bot ? 'bot' : 'guest'): Promise<Me> {
    const username = user.account ? user.username : await this.usable(user.username, mark)
    if (username === user.username) return user
    return this.change(user.userId, (row) => (row.passwordHash ? row : { ...row, username }))
  }
}
