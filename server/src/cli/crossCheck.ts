import { quote } from '../log.ts'
import type { Store } from '../store/store.ts'
import { walk, walkDeleted } from '../store/walk.ts'
import { counted } from './command.ts'

export interface Findings {
  summary: string
  faults: string[]
  /** What is worth knowing, and may well be meant, as after an edit by hand. */
  remarks: string[]
}

/** What no single file shows: things that one file names and another should hold. */
export async function crossCheck(store: Store): Promise<Findings> {
  const [rooms, users, members] = await Promise.all([
    store.rooms.all(),
    store.users.all(),
    store.members.all(),
  ])
  const [faults, remarks]: [string[], string[]] = [[], []]
  let [messages, files] = [0, 0]
  for (const { roomId } of rooms) {
    let [expected, gap] = [1, 0]
    for await (const page of walk(store.messages, roomId)) {
      messages += page.length
      for (const { messageId, seq, attachments = [] } of page) {
        gap += seq - expected
        expected = seq + 1
        for (const { fileId, name } of attachments) {
          files++
          const bytes = (await store.files.get(fileId)) && (await store.blobs.read(fileId))
          if (bytes) bytes.destroy()
          else faults.push(`The file ${quote(name)} of message ${messageId} is missing.`)
        }
      }
    }
    const missing = gap - (await deletedIn(store, roomId, expected))
    if (missing > 0) {
      remarks.push(
        `The room ${roomId} lacks ${counted(missing, 'message')} that nobody deleted in the chat.`,
      )
    }
  }
  const known = new Set(users.map(({ userId }) => userId))
  const strangers = new Set(members.map(({ userId }) => userId).filter((id) => !known.has(id)))
  if (strangers.size > 0) {
    faults.push(
      `${counted(strangers.size, 'member is', 'members are')} missing from the list of people.`,
    )
  }
  const counts = [counted(messages, 'message'), counted(rooms.length, 'room')]
  counts.push(counted(users.length, 'person', 'people'), counted(files, 'file'))
  return { summary: new Intl.ListFormat('en').format(counts), faults, remarks }
}

async function deletedIn(store: Store, roomId: string, before: number): Promise<number> {
  let deleted = 0
  for await (const page of walkDeleted(store.messages, roomId)) {
    deleted += page.filter(({ seq }) => seq < before).length
  }
  return deleted
}
