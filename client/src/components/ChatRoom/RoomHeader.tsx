import { ArrowLeft, Hash, Users } from 'lucide-react'
import type { ReactNode } from 'react'
import { Link } from 'react-router-dom'

interface Props {
  name: string
  online: number
  onShowPeople(): void
}

export function RoomHeader({ name, online, onShowPeople }: Props): ReactNode {
  return (
    <header className="pane-header">
      <Link to="/" className="icon-button" aria-label="All rooms" title="All rooms">
        <ArrowLeft size={18} />
      </Link>
      <h1 className="room-title">
        <Hash size={17} />
        <bdi>{name}</bdi>
      </h1>
      <button
        type="button"
        className="icon-button people-toggle d-lg-none"
        aria-label={`People: ${online} online`}
        onClick={onShowPeople}
      >
        <Users size={18} />
        {online}
      </button>
    </header>
  )
}
