import { Bell, BellOff, Compass, Plus, Search, Shield, X } from 'lucide-react'
import type { ReactNode } from 'react'
import Offcanvas from 'react-bootstrap/Offcanvas'
import { Link, useLocation } from 'react-router-dom'
import type { InboxRoom } from '../../../../protocol/shapes.ts'
import { useClient } from '../../hooks/useClient.ts'
import { canNotify, useNotificationChoice } from '../../hooks/useNotifications.ts'
import { namesakeTags } from '../../lib/names.ts'
import logo from '../../logo.svg'
import { Avatar } from '../common/Avatar.tsx'
import { IconButton } from '../common/IconButton.tsx'
import { Name } from '../common/Name.tsx'
import type { Scope } from '../Rooms/Switcher.tsx'
import { RoomLink } from './RoomLink.tsx'
import './sidebar.css'

interface Props {
  rooms: InboxRoom[]
  /** Whether the drawer is open, on a screen too narrow for a pane. */
  show: boolean
  onHide(): void
  onOpen(dialog: Scope | 'newRoom' | 'account'): void
}

export function Sidebar({ rooms, show, onHide, onOpen }: Props): ReactNode {
  const { me } = useClient()
  const { pathname } = useLocation()
  const [notifying, toggleNotifying] = useNotificationChoice()
  const direct = rooms.filter(({ kind }) => kind === 'direct')
  const tags = namesakeTags(direct.map(({ userId = '', name }) => ({ userId, username: name })))
  return (
    <Offcanvas
      show={show}
      onHide={onHide}
      responsive="md"
      className="sidebar"
      aria-label="Rooms"
      role={show ? 'dialog' : 'navigation'}
    >
      <div className="pane-header">
        <Link to="/" className="brand">
          <img src={logo} alt="" width={26} height={26} /> Parlor
        </Link>
        <IconButton icon={X} label="Close" className="d-md-none" onClick={onHide} />
      </div>
      <div
        className="side-lists"
        onClick={(event) => (event.target as Element).closest('a') && onHide()}
      >
        <button type="button" className="side-row side-jump" onClick={() => onOpen('all')}>
          <Search size={15} /> <span className="name">Jump to…</span>
          <kbd>{/Mac/.test(navigator.userAgent) ? '⌘K' : 'Ctrl K'}</kbd>
        </button>
        <div className="side-heading">
          <h2>Rooms</h2>
          <IconButton icon={Plus} label="New room" onClick={() => onOpen('newRoom')} />
        </div>
        <ul>
          {rooms.map(
            (room) => room.kind !== 'direct' && <RoomLink key={room.roomId} room={room} />,
          )}
        </ul>
        <button type="button" className="side-row side-quiet" onClick={() => onOpen('rooms')}>
          <Compass size={16} className="room-icon" /> Browse rooms
        </button>
        <div className="side-heading">
          <h2>Direct messages</h2>
          <IconButton icon={Plus} label="New direct message" onClick={() => onOpen('people')} />
        </div>
        <ul>
          {direct.map((room) => (
            <RoomLink key={room.roomId} room={room} tag={tags.get(room.userId ?? '')} />
          ))}
        </ul>
      </div>
      <div className="side-foot">
        <button
          type="button"
          className="side-row"
          title="Your account"
          onClick={() => onOpen('account')}
        >
          <Avatar small userId={me.userId} username={me.username} />
          <Name username={me.username} />
        </button>
        {me.admin && (
          <Link
            to="/-/admin/access"
            state={pathname}
            className="icon-button"
            aria-label="Admin"
            title="Admin"
          >
            <Shield size={18} />
          </Link>
        )}
        {canNotify() && (
          <IconButton
            icon={notifying ? Bell : BellOff}
            label={notifying ? 'Turn off notifications' : 'Turn on notifications'}
            onClick={toggleNotifying}
          />
        )}
      </div>
    </Offcanvas>
  )
}
