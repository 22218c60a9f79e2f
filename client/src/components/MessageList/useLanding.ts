import { useEffect, useEffectEvent, useState } from 'react'
import { useLocation } from 'react-router-dom'
import type { Chat } from '../../hooks/useChat.ts'
import { useClient } from '../../hooks/useClient.ts'
import { useEvent } from '../../hooks/useEvent.ts'
import { useInbox } from '../../hooks/useInbox.ts'
import { toast } from '../../lib/toast.ts'

/** Where the list is to scroll. Each is a new object, so that going to the same place twice works. */
export interface Destination {
  messageId?: string
  divider?: boolean
  stay?: boolean
}

/** Decides where a room opens: at the message that the address names, at what is new, or at the end. */
export function useLanding(chat: Chat): {
  destination: Destination | undefined
  newAfter: number | undefined
} {
  const { client } = useClient()
  const inbox = useInbox()
  const { key, search } = useLocation()
  const [landing, setLanding] = useState<{ destination?: Destination; newAfter?: number }>({})
  const ready = chat.loaded && inbox !== undefined

  async function land(messageId: string | null): Promise<void> {
    const entry = inbox?.get(chat.roomId)
    const read = Math.max(entry?.readSeq ?? 0, client.room(chat.roomId).marks.read.get())
    const newAfter = entry && entry.unread > 0 && entry.lastSeq > read ? read : undefined
    if (messageId && (await chat.revealMessage(messageId))) {
      return setLanding((before) => ({
        destination: { messageId },
        newAfter: before.newAfter ?? newAfter,
      }))
    }
    if (messageId) toast('That message could not be found. It may have been deleted.')
    await (newAfter === undefined ? chat.loadLatest() : chat.revealAfter(newAfter))
    setLanding({ destination: { divider: newAfter !== undefined }, newAfter })
  }

  const onArrive = useEffectEvent(() => land(new URLSearchParams(search).get('message')))
  useEffect(() => {
    if (ready) queueMicrotask(() => void onArrive())
  }, [ready, key])

  // What came while the tab was hidden is new too. Reading waits until the list has moved there.
  useEvent(document, 'visibilitychange', () => {
    if (document.hidden) return setLanding(({ newAfter }) => ({ newAfter }))
    if (ready && inbox.get(chat.roomId)?.unread) void land(null)
    else if (ready) setLanding(({ newAfter }) => ({ newAfter, destination: { stay: true } }))
  })

  return { destination: landing.destination, newAfter: landing.newAfter }
}
