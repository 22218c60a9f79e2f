import { useContext, type ReactNode } from 'react'
import type { Message } from '../../../../protocol/shapes.ts'
import { useClient } from '../../hooks/useClient.ts'
import { listNames } from '../../lib/words.ts'
import { useActions, UsersContext } from './context.ts'

export function Reactions({
  message,
  tabIndex,
}: {
  message: Message
  tabIndex: number
}): ReactNode {
  const { me } = useClient()
  const users = useContext(UsersContext)
  const { react } = useActions()
  return (
    <div className="reactions">
      {message.reactions?.map(({ emoji, userIds }) => {
        const mine = userIds.includes(me.userId)
        const names = listNames(
          userIds.map((userId) => users[userId]?.username ?? 'someone'),
          10,
        )
        return (
          <button
            key={emoji}
            type="button"
            className="reaction"
            tabIndex={tabIndex}
            aria-pressed={mine}
            title={names}
            onClick={() => react(message, emoji, !mine)}
          >
            {emoji} {userIds.length}
          </button>
        )
      })}
    </div>
  )
}
