import type { Chat } from '../chat/chat.ts'
import type { Connection } from './connection.ts'

export function registerMessageHandlers({ on, user }: Connection, { messages }: Chat): void {
  on('message:get', (range) => messages.page(user, range))
  on('message:sync', (cursor) => messages.sync(user, cursor))
  on('message:add', (draft) => messages.add(user, draft))
  on('message:edit', (edit) => messages.edit(user, edit))
  on('message:remove', (target) => messages.remove(user, target))
}
