// The naive design: lowdb rewrites one file, and the room is sent all of its history again.
import { Low } from 'lowdb'
import { JSONFile } from 'lowdb/node'
import { serveBaseline } from './baseline.ts'

const file = new JSONFile<{ messages: object[] }>(`${process.env.DB_DIR}/messages.json`)
const db = new Low(file, { messages: [] })
await db.read()

serveBaseline(async (message, room) => {
  await db.update(({ messages }) => messages.push(message))
  room.emit('messages', db.data.messages)
})
