import { Check, Trash2 } from 'lucide-react'
import { memo, type ReactNode } from 'react'
import type { Message } from '../../../../protocol/shapes.ts'
import { useTimeLabel } from '../../hooks/useTimeLabel.ts'
import { exactTime, relativeTime } from '../../lib/time.ts'
import type { Unsent } from '../../sync/outbox.ts'
import { Avatar } from '../common/Avatar.tsx'
import { IconButton } from '../common/IconButton.tsx'
import { Name } from '../common/Name.tsx'
import './message.css'
import { SendState } from './SendState.tsx'

interface Props {
  message: Message
  own: boolean
  /** It belongs to the group of the message above. */
  continues: boolean
  /** It is the list's one tab stop. Arrow keys reach the others. */
  current: boolean
  /** It is the last in the room. */
  last: boolean
  tag?: string
  unsent?: Unsent
  onDelete(message: Message): void
}

function Time({ iso }: { iso: string }): ReactNode {
  return (
    <time dateTime={iso} title={exactTime(iso)}>
      {useTimeLabel(iso, relativeTime)}
    </time>
  )
}

export const MessageItem = memo(function MessageItem(props: Props): ReactNode {
  const { message, own, continues, current, last, tag, unsent, onDelete } = props
  const { messageId, userId, senderName, messageText, createdAt, editedAt } = message
  const tabIndex = current ? 0 : -1
  return (
    <article
      className="message"
      data-id={messageId}
      data-own={own}
      data-continues={continues}
      data-unsent={!!unsent}
      tabIndex={tabIndex}
    >
      {!own && !continues && <Avatar userId={userId} username={senderName} />}
      <div className={continues ? 'visually-hidden' : 'message-meta'}>
        <Name username={senderName} tag={tag} /> <Time iso={createdAt} />
      </div>
      <div className="message-line">
        <div className="bubble" title={continues ? exactTime(createdAt) : undefined}>
          <div className="message-text" dir="auto">
            {messageText}
          </div>
          {editedAt && <span className="message-edited">(edited)</span>}
        </div>
        {own && !unsent && (
          <div className="message-actions">
            <IconButton
              icon={Trash2}
              label="Delete"
              tabIndex={tabIndex}
              onClick={() => onDelete(message)}
            />
          </div>
        )}
      </div>
      {unsent && <SendState unsent={unsent} />}
      {own && last && !unsent && (
        <p className="message-state">
          <Check size={13} /> Sent
        </p>
      )}
    </article>
  )
})
