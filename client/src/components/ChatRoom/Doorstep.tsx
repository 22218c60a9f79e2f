import type { ReactNode } from 'react'
import { useRoomList } from '../../hooks/useRoomList.ts'
import { Welcome } from '../Home/Welcome.tsx'
import { NoRoom } from './NoRoom.tsx'

/** What someone without a token finds at a room's address. */
export function Doorstep({ roomId, returning }: { roomId: string; returning: boolean }): ReactNode {
  const { rooms, problem } = useRoomList()
  const room = rooms?.find((listed) => listed.roomId === roomId)
  if (rooms && !room) return <NoRoom roomId={roomId} />
  const lead = (
    <>
      {returning && 'You are no longer signed in. '}
      Pick a name to join{' '}
      <strong>
        <bdi>{room?.name ?? roomId}</bdi>
      </strong>
      .
    </>
  )
  return <Welcome lead={lead} problem={problem} />
}
