import { ChatError } from '../../../protocol/errors.ts'
import type { Payload } from '../../../protocol/events.ts'
import { passwordProblem } from '../../../protocol/limits.ts'
import { nameKey } from '../../../protocol/names.ts'
import type { Me, Session } from '../../../protocol/shapes.ts'
import { hashPassword, passwordFits } from '../secrets.ts'
import type { UserRow } from '../store/tables.ts'
import { Turns } from '../turns.ts'
import type { Caller } from './actor.ts'
import type { Core } from './chat.ts'
import { known, refuseIfBanned, type Origin } from './sessions.ts'

const wrongPassword = (): ChatError =>
  new ChatError('unauthorized', 'The name or the password is wrong.')

/** Passwords. A guest who has one is an account. */
export class Accounts {
  /** One hash at a time, which leaves the thread pool free for fsync. */
  readonly #hashing = new Turns()

  constructor(private readonly core: Core) {}

  async logIn(username: string, password: string, origin: Origin): Promise<Session> {
    const { userId, passwordHash } = await this.verify(username, password, origin.address)
    return this.core.sessions.open(userId, origin.device, (user) => {
      if (user?.passwordHash !== passwordHash) throw wrongPassword()
      return known(user)
    })
  }

  async verify(username: string, password: string, address: string): Promise<UserRow> {
    const refund = this.core.limiter.spend('guessesFrom', address)
    const user = await this.core.people.accountNamed(username)
    if (!user || !(await this.#fits(password, user))) throw wrongPassword()
    refund()
    refuseIfBanned(user)
    return user
  }

  /** Changing a password takes the old one, and signs the other devices out. */
  async setPassword(caller: Caller, { password, current }: Payload<'me:password'>): Promise<Me> {
    const { store, people, limiter } = this.core
    limiter.spend('passwords', caller.userId)
    const before = known(await store.users.get(caller.userId))
    if (before.bot) throw new ChatError('forbidden', 'A bot has no password.')
    if (before.passwordHash && !(await this.#fits(current ?? '', before))) {
      throw new ChatError('forbidden', 'The current password is wrong.')
    }
    const passwordHash = await this.hash(password)
    return people.change(caller.userId, (user) => ({
      ...user,
      passwordHash,
      sessions: user.sessions.filter(({ tokenHash }) => tokenHash === caller.tokenHash),
    }))
  }

  hash(password: string): Promise<string> {
    const problem = passwordProblem(password)
    if (problem) throw new ChatError('invalid', problem)
    return this.#hashing.take('', () => hashPassword(password, this.core.options.passwordCost))
  }

  async #fits(password: string, { username, passwordHash }: UserRow): Promise<boolean> {
    const refund = this.core.limiter.spend('guesses', nameKey(username))
    const fits = await this.#hashing.take('', () => passwordFits(password, passwordHash!))
    if (fits) refund()
    return fits
  }
}
