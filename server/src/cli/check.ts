import { readdirSync } from 'node:fs'
import { quote, silentLog } from '../log.ts'
import { Problem } from '../problem.ts'
import { realDisk } from '../store/json/disk.ts'
import { findDamage, salvage, type Damage } from '../store/json/examine.ts'
import { Folder } from '../store/json/folder.ts'
import { DOCUMENTS, withSnapshot } from '../store/json/snapshot.ts'
import type { Store } from '../store/store.ts'
import { walk, walkDeleted } from '../store/walk.ts'
import { counted, type Call } from './command.ts'
import { locked } from './locked.ts'
import { reading } from './open.ts'

const KEPT_ASIDE = /\.(original|edited|damaged)$|^before-restore-/

export async function check({ settings, flags }: Call): Promise<number> {
  const { dbDir } = settings
  const damage = await withSnapshot(dbDir, async (copy) => damageIn(copy, dbDir))
  for (const { problem } of damage) console.log(problem)
  if (damage.length > 0 && !flags.salvage) {
    console.log(`${counted(damage.length, 'file is', 'files are')} damaged.`)
    return 1
  }
  if (damage.length > 0) await locked(dbDir, () => salvageAll(dbDir, damage))

  const exposed = closeToOthers(dbDir)
  const { summary, faults } = await reading(settings, crossCheck)
  faults.push(...exposed.map((name) => `Others could read ${name}. It is now its owner's alone.`))
  console.log([`${dbDir} holds ${summary}.`, ...faults].join('\n'))
  const copies = readdirSync(dbDir).filter((name) => KEPT_ASIDE.test(name))
  if (copies.length > 0) console.log(`Deletions do not reach these copies: ${copies.join(', ')}.`)
  if (faults.length === 0) console.log('Nothing is wrong.')
  return Math.sign(faults.length)
}

function closeToOthers(dbDir: string): string[] {
  const folder = new Folder(dbDir, realDisk, silentLog)
  return DOCUMENTS.filter((name) => folder.keepPrivate(name))
}

function damageIn(copy: string, dbDir: string): Damage[] {
  const real = (text: string): string => text.replaceAll(copy, dbDir)
  try {
    return findDamage(copy).map(({ name, problem }) => ({ name, problem: real(problem) }))
  } catch (error) {
    throw error instanceof Problem ? new Problem(real(error.message)) : error
  }
}

async function salvageAll(dbDir: string, damage: Damage[]): Promise<void> {
  for (const { name } of damage) {
    const { rows, copy } = await salvage(dbDir, name)
    console.log(`Salvaged ${counted(rows, 'row')} of ${name}. The original is kept as ${copy}.`)
    if (name === 'settings.json') console.log('It held who gets in: check that on the admin page.')
  }
}

/** What no single file shows: things that one file names and another should hold. */
async function crossCheck(store: Store): Promise<{ summary: string; faults: string[] }> {
  const [rooms, users, members] = await Promise.all([
    store.rooms.all(),
    store.users.all(),
    store.members.all(),
  ])
  const faults: string[] = []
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
      console.log(
        `The room ${roomId} lacks ${counted(missing, 'message')} that nobody deleted in the chat.`,
      )
    }
  }
  const known = new Set(users.map(({ userId }) => userId))
  const strangers = new Set(members.map(({ userId }) => userId).filter((id) => !known.has(id)))
  if (strangers.size > 0) {
    faults.push(`${counted(strangers.size, 'member is', 'members are')} missing from users.json.`)
  }
  const counts = [counted(messages, 'message'), counted(rooms.length, 'room')]
  counts.push(counted(users.length, 'person', 'people'), counted(files, 'file'))
  return { summary: new Intl.ListFormat('en').format(counts), faults }
}

async function deletedIn(store: Store, roomId: string, before: number): Promise<number> {
  let deleted = 0
  for await (const page of walkDeleted(store.messages, roomId)) {
    deleted += page.filter(({ seq }) => seq < before).length
  }
  return deleted
}
