import { ChatError } from '../../../protocol/errors.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import type { ListedRoom, Room, Users } from '../../../protocol/shapes.ts'
import type { Store } from '../store/store.ts'
import { memberKey, type RoomRow } from '../store/tables.ts'
import type { Access } from './access.ts'
import type { Actor } from './actor.ts'
import type { Presence } from './presence.ts'

function describe({ roomId, name, kind }: RoomRow): Room {
  return { roomId, name, kind }
}

export class Rooms {
  constructor(
    private readonly store: Store,
    private readonly access: Access,
    private readonly presence: Presence,
  ) {}

  async list(actor: Actor): Promise<ListedRoom[]> {
    const rooms = await this.access.rooms(actor)
    return rooms.map((room) => ({
      ...describe(room),
      online: this.presence.online(room.roomId).length,
    }))
  }

  async get(actor: Actor, roomId: string): Promise<Room> {
    return describe(await this.access.room(actor, roomId))
  }

  /** `onAdmitted` runs before the wait for the disk, so that a connection misses nothing. */
  async join(actor: Actor, roomId: string, onAdmitted?: () => void): Promise<Room> {
    const room = await this.get(actor, roomId)
    const member = { roomId, userId: actor.userId }
    const memberships = await this.store.members.where('user', actor.userId)
    const isNew = !memberships.some((row) => row.roomId === roomId)
    if (isNew && memberships.length >= LIMITS.roomsPerUser) {
      throw new ChatError('too_large', `You can be in at most ${LIMITS.roomsPerUser} rooms.`)
    }
    onAdmitted?.()
    // A full disk must not keep anyone from reading. The next join tries again.
    if (isNew)
      await this.store.members.update(memberKey(member), (row) => row ?? member).catch(() => null)
    return room
  }

  /** Everyone who has been in the room. */
  async users(actor: Actor, roomId: string): Promise<Users> {
    await this.access.room(actor, roomId)
    const members = await this.store.members.where('room', roomId)
    const userIds = new Set([
      ...members.map(({ userId }) => userId),
      ...this.presence.online(roomId),
    ])
    const users = await this.store.users.getMany([...userIds])
    return Object.fromEntries(
      users.map(({ userId, username }) => [
        userId,
        { username, online: this.presence.isOnline(roomId, userId) },
      ]),
    )
  }
}
