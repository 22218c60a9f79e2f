import { ChatError } from '../../../protocol/errors.ts'
import type { Payload } from '../../../protocol/events.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import { kindOfRoomId } from '../../../protocol/names.ts'
import type { Room, User, Users } from '../../../protocol/shapes.ts'
import { memberKey } from '../store/tables.ts'
import type { Actor } from './actor.ts'
import type { Core } from './chat.ts'
import type { Visit } from './visit.ts'

/** Who belongs to which room. Joining a public room makes you a member of it. */
export class Members {
  constructor(private readonly core: Core) {}

  async join(actor: Actor, roomId: string, visit?: Visit): Promise<Room> {
    const { store, rooms } = this.core
    const room = await rooms.get(actor, roomId)
    const isNew =
      room.kind === 'public' && !(await store.members.get(memberKey({ ...actor, roomId })))
    if (isNew) await this.requireSpace(actor.userId)
    // Before the wait for the disk, so that the connection misses nothing.
    visit?.join(roomId)
    if (visit && room.kind !== 'public') this.core.doorkeeper.confirm(visit)
    // A full disk must not keep anyone from reading. The next join tries again.
    if (isNew) await this.enrol(roomId, actor.userId).catch(() => undefined)
    return room
  }

  async leave(actor: Actor, roomId: string): Promise<void> {
    const { kind } = await this.core.access.room(actor, roomId)
    if (kind === 'direct')
      throw new ChatError('forbidden', 'A direct room cannot be left, only muted.')
    this.core.limiter.spend('writes', actor.userId)
    await this.expel(roomId, await this.core.people.get(actor))
  }

  async add(actor: Actor, { roomId, userId }: Payload<'member:add'>): Promise<void> {
    const user = await this.#inPrivateRoom(actor, roomId, userId)
    await this.requireSpace(userId)
    await this.enrol(roomId, userId)
    this.core.bus.emit('member', { roomId, user })
  }

  async remove(actor: Actor, { roomId, userId }: Payload<'member:remove'>): Promise<void> {
    await this.expel(roomId, await this.#inPrivateRoom(actor, roomId, userId))
  }

  async mute(actor: Actor, { roomId, muted }: Payload<'room:mute'>): Promise<void> {
    const { store, access, bus, limiter } = this.core
    limiter.spend('writes', actor.userId)
    await access.room(actor, roomId)
    const member = await store.members.update(
      memberKey({ ...actor, roomId }),
      (row) => row && { ...row, muted },
    )
    if (!member) throw new ChatError('forbidden', 'Join the room first.')
    bus.emit('inbox', { roomId, userId: actor.userId })
  }

  async users(actor: Actor, roomId: string): Promise<Users> {
    await this.core.access.room(actor, roomId)
    return Object.fromEntries(
      (await this.of(roomId)).map(({ userId, username, bot }) => [
        userId,
        { username, bot, online: this.core.presence.isOnline(roomId, userId) },
      ]),
    )
  }

  async of(roomId: string): Promise<User[]> {
    const { store, presence } = this.core
    const members = await store.members.where('room', roomId)
    return store.users.getMany([
      ...new Set([...members.map(({ userId }) => userId), ...presence.online(roomId)]),
    ])
  }

  /** Direct rooms do not count, since anyone may start one with you. */
  async requireSpace(userId: string): Promise<void> {
    const memberships = await this.core.store.members.where('user', userId)
    const counted = memberships.filter(({ roomId }) => kindOfRoomId(roomId) !== 'direct')
    if (counted.length < LIMITS.roomsPerUser) return
    throw new ChatError('too_large', `A person can be in at most ${LIMITS.roomsPerUser} rooms.`)
  }

  async enrol(roomId: string, userId: string): Promise<void> {
    const { store, reading, bus } = this.core
    const member = { roomId, userId, joinedAfter: await reading.lastSeq(roomId) }
    await store.members.update(memberKey(member), (row) => row ?? member)
    bus.emit('inbox', { roomId, userId })
  }

  async expel(roomId: string, user: User): Promise<void> {
    const { store, bus, typing } = this.core
    await store.members.update(memberKey({ ...user, roomId }), () => undefined)
    bus.emit('expel', { roomId, user })
    typing.stop(roomId, user.userId)
    bus.emit('inbox', { roomId, userId: user.userId })
  }

  async #inPrivateRoom(actor: Actor, roomId: string, userId: string): Promise<User> {
    const { access, people, limiter } = this.core
    limiter.spend('writes', actor.userId)
    const { kind } = await access.room(actor, roomId)
    if (kind !== 'private')
      throw new ChatError('forbidden', 'People are added and removed in private rooms only.')
    return people.find(userId)
  }
}
