import { X } from 'lucide-react'
import { memo, useMemo, useState, type ReactNode } from 'react'
import Offcanvas from 'react-bootstrap/Offcanvas'
import type { User } from '../../../../protocol/shapes.ts'
import { useClient } from '../../hooks/useClient.ts'
import { Avatar } from '../common/Avatar.tsx'
import { IconButton } from '../common/IconButton.tsx'
import { Name } from '../common/Name.tsx'
import './userList.css'

export type Person = User & { online: boolean }

interface Props {
  people: Person[]
  tags: Map<string, string>
  /** Whether the drawer is open, on a screen too narrow for a pane. */
  show: boolean
  onHide(): void
}

const AT_A_TIME = 100
const { compare } = new Intl.Collator()

export function UserList({ people, tags, show, onHide }: Props): ReactNode {
  const { me } = useClient()
  const [shown, setShown] = useState(AT_A_TIME)
  const sorted = useMemo(
    () => people.toSorted((a, b) => +b.online - +a.online || compare(a.username, b.username)),
    [people],
  )
  return (
    <Offcanvas
      show={show}
      onHide={onHide}
      placement="end"
      responsive="lg"
      className="people"
      aria-label="People"
      role={show ? 'dialog' : 'complementary'}
    >
      <div className="pane-header">
        <h2>People</h2>
        <span className="people-count">{people.filter(({ online }) => online).length} online</span>
        <IconButton icon={X} label="Close" className="d-lg-none" onClick={onHide} />
      </div>
      <ul className="people-list" tabIndex={0} aria-label="People in this room">
        {sorted.slice(0, shown).map((person) => (
          <PersonRow
            key={person.userId}
            {...person}
            tag={tags.get(person.userId)}
            isMe={person.userId === me.userId}
          />
        ))}
        {sorted.length > shown && (
          <li>
            <button
              type="button"
              className="link-button"
              onClick={() => setShown(shown + AT_A_TIME)}
            >
              Show more ({sorted.length - shown})
            </button>
          </li>
        )}
      </ul>
    </Offcanvas>
  )
}

const PersonRow = memo(function PersonRow(props: Person & { tag?: string; isMe: boolean }) {
  const { userId, username, online, tag, isMe } = props
  return (
    <li className="person" data-online={online}>
      <Avatar userId={userId} username={username} online={online} />
      <Name username={username} tag={tag} />
      {isMe && <span className="person-note">you</span>}
      <span className="visually-hidden">{online ? ' online' : ' offline'}</span>
    </li>
  )
})
