import { useEffect, useMemo } from 'react'
import type { Users } from '../../../protocol/shapes.ts'
import type { LinkFailure } from '../sync/link.ts'
import type { Unsent } from '../sync/outbox.ts'
import type { Admission } from '../sync/roomSync.ts'
import type { Notice } from '../sync/roster.ts'
import type { TimelineState } from '../sync/timeline.ts'
import { useClient } from './useClient.ts'
import { useObservable } from './useObservable.ts'

export interface ChatActions {
  sendMessage(messageText: string): void
  /** Resolves to the reason, if it failed. */
  removeMessage(messageId: string): Promise<LinkFailure | undefined>
  loadOlder(): Promise<void>
  loadNewer(): Promise<void>
  loadLatest(): Promise<void>
  setFollowing(following: boolean): void
}

export interface Chat extends Admission, TimelineState, ChatActions {
  users: Users
  notices: Notice[]
  /** Own messages that the server does not have yet, oldest first. */
  unsent: Unsent[]
}

/** Joins a room, and gives a component its state and all that can be done in it. */
export function useChat(roomId: string): Chat {
  const { client } = useClient()
  const room = client.room(roomId)
  useEffect(() => room.join(), [room])

  const timeline = useObservable(room.timeline.state)
  const outbox = useObservable(client.outbox.unsent)
  const unsent = useMemo(
    () =>
      outbox.filter(
        ({ request }) =>
          request.roomId === roomId &&
          !timeline.messages.some(({ messageId }) => messageId === request.messageId),
      ),
    [outbox, roomId, timeline.messages],
  )

  const actions = useMemo((): ChatActions => {
    const { loadOlder, loadNewer, loadLatest, setFollowing } = room.timeline
    return {
      sendMessage: (messageText) => client.outbox.add({ roomId, messageText }),
      async removeMessage(messageId) {
        const answer = await client.link.request('message:remove', { roomId, messageId })
        return answer.ok ? undefined : answer.error
      },
      loadOlder,
      loadNewer,
      loadLatest,
      setFollowing,
    }
  }, [client, room, roomId])

  return {
    ...useObservable(room.admission),
    ...timeline,
    ...actions,
    users: useObservable(room.roster.users),
    notices: useObservable(room.roster.notices),
    unsent,
  }
}
