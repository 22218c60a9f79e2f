import { BellOff } from 'lucide-react'
import { memo, type ReactNode } from 'react'
import { NavLink } from 'react-router-dom'
import type { InboxRoom } from '../../../../protocol/shapes.ts'
import { roomPath } from '../../lib/addresses.ts'
import { countLabel } from '../../lib/words.ts'
import { Avatar } from '../common/Avatar.tsx'
import { Name } from '../common/Name.tsx'
import { RoomIcon } from '../common/RoomIcon.tsx'

export const RoomLink = memo(function RoomLink({
  room,
  tag,
}: {
  room: InboxRoom
  tag?: string
}): ReactNode {
  const { roomId, name, userId, muted, mentions } = room
  const unread = muted ? 0 : room.unread
  const urgent = userId ? unread : mentions
  return (
    <li>
      <NavLink
        to={roomPath(roomId)}
        className="side-row"
        data-unread={unread > 0}
        data-muted={muted}
      >
        {userId ? <Avatar small userId={userId} username={name} /> : <RoomIcon room={room} />}
        <Name username={name} tag={tag} />
        {muted && <BellOff size={13} role="img" aria-label="muted" />}
        {urgent > 0 && (
          <span className="count count-urgent">
            {!userId && <span aria-hidden>@</span>}
            {countLabel(urgent)}
            <span className="visually-hidden">{userId ? ' unread' : ' mentioning you'}</span>
          </span>
        )}
        {!userId && unread > 0 && (
          <span className="count">
            {countLabel(unread)}
            <span className="visually-hidden"> unread</span>
          </span>
        )}
      </NavLink>
    </li>
  )
})
