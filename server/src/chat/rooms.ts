import { randomBytes } from 'node:crypto'
import { ChatError } from '../../../protocol/errors.ts'
import type { Payload } from '../../../protocol/events.ts'
import { kindOfRoomId, toRoomId } from '../../../protocol/names.ts'
import type { ListedRoom, Room } from '../../../protocol/shapes.ts'
import type { RoomRow } from '../store/tables.ts'
import type { Actor } from './actor.ts'
import type { Core } from './chat.ts'
import { directRoomId } from './ids.ts'

export class Rooms {
  constructor(private readonly core: Core) {}

  /** A room as `actor` sees it: a direct room bears the other person's name. */
  async describe(actor: Actor, { createdAt, userIds, source, ...room }: RoomRow): Promise<Room> {
    if (!userIds) return room
    const userId = userIds.find((id) => id !== actor.userId) ?? actor.userId
    const other = await this.core.store.users.get(userId)
    return { ...room, userId, name: other?.username ?? 'Someone who has left' }
  }

  async get(actor: Actor, roomId: string): Promise<Room> {
    return this.describe(actor, await this.core.access.room(actor, roomId))
  }

  async list(actor: Actor): Promise<ListedRoom[]> {
    const { access, presence } = this.core
    const listed = async (room: RoomRow): Promise<ListedRoom> => ({
      ...(await this.describe(actor, room)),
      online: presence.online(room.roomId).length,
    })
    return Promise.all((await access.rooms(actor)).map(listed))
  }

  async create(actor: Actor, { name, kind, topic }: Payload<'room:create'>): Promise<Room> {
    const { store, members, limiter } = this.core
    limiter.spend('newRooms', actor.userId)
    await members.requireSpace(actor.userId)
    if (kind === 'public') await this.#requireFreeName(name)
    const details = {
      name,
      kind,
      topic: topic || undefined,
      createdBy: actor.userId,
      createdAt: new Date().toISOString(),
    }
    for (let attempt = 1; ; attempt++) {
      const slug = toRoomId(name) + (attempt > 1 ? `-${attempt}` : '')
      const roomId = kind === 'private' ? `private-${randomBytes(10).toString('hex')}` : slug
      if (kindOfRoomId(roomId) !== kind) continue
      const room = { roomId, ...details }
      if ((await store.rooms.update(roomId, (taken) => taken ?? room)) !== room) continue
      await members.enrol(roomId, actor.userId)
      return this.describe(actor, room)
    }
  }

  async direct(actor: Actor, otherId: string): Promise<Room> {
    const { store, members, people, limiter, derive } = this.core
    await people.find(otherId)
    const userIds = [...new Set([actor.userId, otherId])].sort()
    const roomId = directRoomId(derive, userIds)
    let room = await store.rooms.get(roomId)
    if (!room?.userIds) {
      limiter.spend('newRooms', actor.userId)
      const createdAt = new Date().toISOString()
      room = await store.rooms.update(roomId, () => ({
        roomId,
        name: '',
        kind: 'direct' as const,
        userIds,
        createdAt,
      }))
    }
    await Promise.all(userIds.map((userId) => members.enrol(roomId, userId)))
    return this.describe(actor, room)
  }

  async update(
    actor: Actor,
    { roomId, name, topic, archived }: Payload<'room:update'>,
  ): Promise<Room> {
    const { store, access, bus, limiter } = this.core
    limiter.spend('writes', actor.userId)
    const room = await (archived === undefined
      ? access.openRoom(actor, roomId)
      : access.room(actor, roomId))
    if (room.kind === 'direct') throw new ChatError('forbidden', 'A direct room has no settings.')
    const renamed = name !== undefined && name !== room.name
    const needsAdmin =
      (renamed || archived !== undefined) &&
      room.kind === 'public' &&
      room.createdBy !== actor.userId
    const me = needsAdmin ? await this.core.people.get(actor) : undefined
    if (me && !me.admin) {
      throw new ChatError(
        'forbidden',
        'Only its maker or an admin can rename or archive a public room.',
      )
    }
    if (renamed && room.kind === 'public') await this.#requireFreeName(name, roomId)
    const updated = await store.rooms.update(roomId, (row = room) => ({
      ...row,
      name: name ?? row.name,
      topic: (topic ?? row.topic) || undefined,
      archived: (archived ?? row.archived) || undefined,
    }))
    bus.emit('inbox', { roomId })
    if (me)
      await this.core.audit.record(
        me,
        renamed ? 'renamed' : archived ? 'archived' : 'restored',
        room.name,
      )
    return this.describe(actor, updated)
  }

  /** Among public rooms only: a clash with a private one would give it away. */
  async #requireFreeName(name: string, except?: string): Promise<void> {
    const clashes = (room: RoomRow): boolean =>
      room.roomId !== except && room.name.toLowerCase() === name.toLowerCase()
    if ((await this.core.store.rooms.where('kind', 'public')).some(clashes)) {
      throw new ChatError('conflict', 'There is already a public room with that name.')
    }
  }
}
