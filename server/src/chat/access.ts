import { ChatError } from '../../../protocol/errors.ts'
import type { Store } from '../store/store.ts'
import { memberKey, type RoomRow } from '../store/tables.ts'
import type { Actor } from './actor.ts'

export const noSuchRoom = (): ChatError => new ChatError('not_found', 'There is no such room.')

/** The one rule of who may see a room. To anyone else, it does not exist. */
export class Access {
  /** `requireOpen` throws unless guests are let in. */
  constructor(
    private readonly store: Store,
    private readonly requireOpen: () => void,
  ) {}

  async maySee({ userId }: Actor, { roomId, kind }: RoomRow): Promise<boolean> {
    return kind === 'public' || !!(await this.store.members.get(memberKey({ roomId, userId })))
  }

  async room(actor: Actor, roomId: string): Promise<RoomRow> {
    if (!actor.userId) this.requireOpen()
    const room = await this.store.rooms.get(roomId)
    if (room && (await this.maySee(actor, room))) return room
    throw noSuchRoom()
  }

  /** As `room`, for something that would add to it. */
  async openRoom(actor: Actor, roomId: string): Promise<RoomRow> {
    const room = await this.room(actor, roomId)
    if (room.archived)
      throw new ChatError('forbidden', 'This room is archived, and can only be read.')
    return room
  }

  async rooms(actor: Actor): Promise<RoomRow[]> {
    if (!actor.userId) this.requireOpen()
    const { rooms, members } = this.store
    const closed = (await members.where('user', actor.userId)).map(({ roomId }) => roomId)
    const own = (await rooms.getMany(closed)).filter(({ kind }) => kind !== 'public')
    return [...(await rooms.where('kind', 'public')), ...own]
  }
}
