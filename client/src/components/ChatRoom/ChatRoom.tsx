import { useMemo, useState, type ReactNode } from 'react'
import { useChat } from '../../hooks/useChat.ts'
import { namesakeTags } from '../../lib/names.ts'
import { MessageForm } from '../MessageForm/MessageForm.tsx'
import { MessageList } from '../MessageList/MessageList.tsx'
import { UserList } from '../UserList/UserList.tsx'
import './chatRoom.css'
import { ConnectionBanner } from './ConnectionBanner.tsx'
import { NoRoom } from './NoRoom.tsx'
import { RoomHeader } from './RoomHeader.tsx'

export function ChatRoom({ roomId }: { roomId: string }): ReactNode {
  const chat = useChat(roomId)
  const { room, refusal, users, messages, sendMessage } = chat
  const [showPeople, setShowPeople] = useState(false)

  const people = useMemo(
    () => Object.entries(users).map(([userId, user]) => ({ userId, ...user })),
    [users],
  )
  const tags = useMemo(() => {
    const senders = messages.map(({ userId, senderName }) => ({ userId, username: senderName }))
    return namesakeTags([...people, ...senders])
  }, [people, messages])

  if (refusal) return <NoRoom roomId={roomId} refusal={refusal} />
  const name = room?.name ?? roomId
  const online = people.filter((person) => person.online).length
  return (
    <div className="chat">
      <title>{`${name} · Parlor`}</title>
      <main className="conversation">
        <RoomHeader name={name} online={online} onShowPeople={() => setShowPeople(true)} />
        <ConnectionBanner />
        <MessageList chat={chat} tags={tags} />
        <MessageForm roomId={roomId} roomName={name} onSend={sendMessage} />
      </main>
      <UserList people={people} tags={tags} show={showPeople} onHide={() => setShowPeople(false)} />
    </div>
  )
}
