import { ChatError } from '../../../../protocol/errors.ts'
import type { Payload } from '../../../../protocol/events.ts'
import { tagOf } from '../../../../protocol/mentions.ts'
import type { Me, User } from '../../../../protocol/shapes.ts'
import { memberKey, type RoomRow } from '../../store/tables.ts'
import { Turns } from '../../turns.ts'
import { noSuchRoom } from '../access.ts'
import type { Core } from '../chat.ts'
import { withoutReactionsOf } from '../reactions.ts'

const named = ({ username, userId }: User): string => `${username}#${tagOf(userId)}`

/** What admins do to people and to what they have said. Each act is recorded. */
export class Moderation {
  readonly #appointments = new Turns()

  constructor(private readonly core: Core) {}

  async kick(admin: Me, userId: string): Promise<void> {
    const user = await this.#someoneElse(admin, userId)
    this.core.bus.emit('kick', { userId })
    await this.core.audit.record(admin, 'kicked', named(user))
  }

  async ban(admin: Me, { userId, banned }: Payload<'admin:ban'>): Promise<void> {
    const user = await this.#someoneElse(admin, userId)
    await this.#setBanned(userId, banned)
    await this.core.audit.record(admin, banned ? 'banned' : 'unbanned', named(user))
  }

  async appoint(admin: Me, { userId, admin: appointed }: Payload<'admin:appoint'>): Promise<void> {
    const user = await this.#someoneElse(admin, userId)
    // In turn, or two admins who dismiss each other would leave none.
    await this.#appointments.take('', async () => {
      await this.core.sessions.requireAdmin(admin)
      await this.core.people.change(userId, (row) => {
        if (row.passwordHash && !row.banned) return { ...row, admin: appointed || undefined }
        throw new ChatError('forbidden', 'An admin needs a password, and cannot be banned.')
      })
    })
    await this.core.audit.record(admin, appointed ? 'appointed' : 'dismissed', named(user))
  }

  /** The person's row goes last, so that an interrupted removal can be repeated. */
  async erase(admin: Me, userId: string): Promise<void> {
    const { store, members, markers, purge, files, links, audit } = this.core
    const user = await this.#someoneElse(admin, userId)
    await this.#setBanned(userId, true)
    await audit.record(admin, 'removed, with their messages,', named(user))
    for (const { roomId } of await store.rooms.all()) {
      await purge.rewrite(roomId, (message) =>
        message.userId === userId ? null : withoutReactionsOf(message, userId),
      )
      await markers.forget(roomId, userId)
      if (await store.members.get(memberKey({ roomId, userId }))) await members.expel(roomId, user)
    }
    await files.removeFrom(userId)
    await links.drop((link) => link.userId === userId)
    await store.users.update(userId, () => undefined)
  }

  async clear(admin: Me, roomId: string): Promise<void> {
    const { store, purge, audit } = this.core
    const room = await this.#room(roomId)
    await audit.record(admin, 'cleared the history of', room.name || roomId)
    await purge.rewrite(roomId, () => null)
    await store.messages.renew(roomId)
  }

  /** By its ids, which a member can pass on as a link, so that the admin need not see the room. */
  async delete(admin: Me, { roomId, messageId }: Payload<'admin:delete'>): Promise<void> {
    const { store, files, audit } = this.core
    const entry = await store.messages.update(roomId, messageId, () => null)
    if (!entry) throw new ChatError('not_found', 'There is no such message.')
    await files.removeOf(entry)
    const sender = (await store.users.get(entry.userId))?.username ?? entry.userId
    await audit.record(admin, 'deleted a message', `by ${sender} in ${roomId}`)
  }

  async #setBanned(userId: string, banned: boolean): Promise<void> {
    await this.core.people.change(userId, (row) => {
      if (!row.admin) return { ...row, banned: banned || undefined }
      throw new ChatError('forbidden', 'They are an admin. Take that away first.')
    })
  }

  async #someoneElse(admin: Me, userId: string): Promise<User> {
    if (userId !== admin.userId) return this.core.people.find(userId)
    throw new ChatError('forbidden', 'You cannot do that to yourself.')
  }

  async #room(roomId: string): Promise<RoomRow> {
    const room = await this.core.store.rooms.get(roomId)
    if (!room || room.kind === 'direct') throw noSuchRoom()
    return room
  }
}
