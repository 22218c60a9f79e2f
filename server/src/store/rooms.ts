import { kindOfRoomId } from '../../../protocol/names.ts'
import type { Tables } from './tables.ts'

/**
 * Makes sure of the first two rooms, and of any that the history names. If `rooms.json` was lost, a
 * private room comes back as a private one.
 */
export async function addMissingRooms(
  { rooms }: Tables,
  roomIds: string[] = [],
  names = new Map<string, string>(),
): Promise<void> {
  const createdAt = new Date().toISOString()
  const add = (roomId: string): Promise<unknown> =>
    rooms.update(
      roomId,
      (room) =>
        room ?? {
          roomId,
          name: names.get(roomId) ?? roomId,
          kind: kindOfRoomId(roomId),
          createdAt,
        },
    )
  // In turn, since rooms are listed in the order of their making.
  for (const roomId of ['free', 'job']) await add(roomId)
  await Promise.all(roomIds.map(add))
}
