import type { Chat } from '../chat/chat.ts'
import type { Connection } from './connection.ts'

export function registerMessageHandlers(
  { on, user }: Connection,
  { messages, reading, markers }: Chat,
): void {
  on('message:get', (range) => reading.page(user, range))
  on('message:sync', (cursor) => reading.sync(user, cursor))
  on('message:find', (wanted) => reading.find(user, wanted))
  on('message:search', (search) => reading.search(user, search))
  on('message:add', (draft) => messages.add(user, draft))
  on('message:edit', (edit) => messages.edit(user, edit))
  on('message:react', (reaction) => messages.react(user, reaction))
  on('message:remove', (target) => messages.remove(user, target))
  on('receipt:get', ({ roomId }) => markers.receipts(user, roomId))
  on('receipt:set', (marks) => markers.set(user, marks))
}
