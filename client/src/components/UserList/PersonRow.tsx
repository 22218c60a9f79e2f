import { UserMinus } from 'lucide-react'
import { memo, type ReactNode } from 'react'
import type { User } from '../../../../protocol/shapes.ts'
import { Avatar } from '../common/Avatar.tsx'
import { IconButton } from '../common/IconButton.tsx'
import { Name } from '../common/Name.tsx'

export type Person = User & { online: boolean }

interface Props extends Person {
  tag?: string
  isMe: boolean
  onOpen(userId: string): void
  onRemove?(person: User): void
}

export const PersonRow = memo(function PersonRow(props: Props): ReactNode {
  const { userId, username, online, bot, tag, isMe, onOpen, onRemove } = props
  return (
    <li className="person" data-online={online}>
      <button
        type="button"
        className="plain-button"
        title={isMe ? 'Write a note to yourself' : 'Send a direct message'}
        onClick={() => onOpen(userId)}
      >
        <Avatar userId={userId} username={username} online={online} />
        <Name username={username} tag={tag} bot={bot} />
        {isMe && <span className="person-note">you</span>}
        <span className="visually-hidden">{online ? ' online' : ' offline'}</span>
      </button>
      {onRemove && !isMe && (
        <IconButton
          icon={UserMinus}
          label={`Remove ${username}`}
          onClick={() => onRemove({ userId, username })}
        />
      )}
    </li>
  )
})
