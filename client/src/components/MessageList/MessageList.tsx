import { ArrowDown, MessageCircle } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import Spinner from 'react-bootstrap/Spinner'
import type { Message } from '../../../../protocol/shapes.ts'
import type { Chat } from '../../hooks/useChat.ts'
import { useClient } from '../../hooks/useClient.ts'
import { Confirm } from '../common/Confirm.tsx'
import { EmptyState } from '../common/EmptyState.tsx'
import { DayDivider, NoticeLine } from './Dividers.tsx'
import { MessageItem } from './MessageItem.tsx'
import './messageList.css'
import { toRows } from './rows.ts'
import { useRovingFocus } from './useRovingFocus.ts'
import { useScrolling } from './useScrolling.ts'

export function MessageList({ chat, tags }: { chat: Chat; tags: Map<string, string> }): ReactNode {
  const { me } = useClient()
  const { loaded, messages, unsent, notices, hasOlder, hasNewer } = chat
  const { listRef, following, jumpToLatest } = useScrolling(chat)
  const [doomed, setDoomed] = useState<Message>()

  const rows = useMemo(() => {
    const start = hasOlder ? (messages[0]?.seq ?? 0) : 0
    const inView = notices.filter(({ afterSeq }) => afterSeq >= start)
    return toRows({
      messages,
      me,
      ...(hasNewer ? { unsent: [], notices: [] } : { unsent, notices: inView }),
    })
  }, [messages, unsent, notices, me, hasOlder, hasNewer])
  const lastId = rows.findLast((row) => row.kind === 'message')?.key
  const { currentId, listProps } = useRovingFocus(listRef, rows, lastId)

  return (
    <div className="message-pane">
      <div
        ref={listRef}
        className="message-list"
        role="log"
        aria-label="Conversation"
        aria-live={following ? 'polite' : 'off'}
        {...listProps}
      >
        <div className="message-rows">
          {(!loaded || hasOlder) && (
            <div className="loading when-slow" data-alone={!loaded}>
              <Spinner size="sm" /> {loaded ? 'Loading older messages…' : 'Loading…'}
            </div>
          )}
          {loaded && !hasOlder && !lastId && (
            <EmptyState icon={MessageCircle} title="No messages yet">
              Say hello, or share this page’s address to invite someone.
            </EmptyState>
          )}
          {rows.map((row) => {
            if (row.kind === 'day') return <DayDivider key={row.key} iso={row.iso} />
            if (row.kind === 'notices') return <NoticeLine key={row.key} notices={row.notices} />
            return (
              <MessageItem
                key={row.key}
                message={row.message}
                own={row.message.userId === me.userId}
                continues={row.continues}
                current={row.key === currentId}
                last={row.key === lastId && !hasNewer}
                tag={tags.get(row.message.userId)}
                unsent={row.unsent}
                onDelete={setDoomed}
              />
            )
          })}
        </div>
      </div>
      {!following && (
        <button type="button" className="jump" onClick={jumpToLatest}>
          <ArrowDown size={15} /> Jump to latest
        </button>
      )}
      {doomed && (
        <Confirm
          title="Delete this message?"
          verb="Delete"
          action={() => chat.removeMessage(doomed.messageId)}
          onClose={() => setDoomed(undefined)}
        >
          <blockquote className="excerpt" dir="auto">
            {doomed.messageText}
          </blockquote>
          It will be gone for everyone. This cannot be undone.
        </Confirm>
      )}
    </div>
  )
}
