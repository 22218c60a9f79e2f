import { mkdirSync } from 'node:fs'
import { ChatError } from '../../../../protocol/errors.ts'
import { kindOfRoomId } from '../../../../protocol/names.ts'
import type { Log } from '../../log.ts'
import { errorCode, Problem } from '../../problem.ts'
import { FolderBlobs } from '../folderBlobs.ts'
import type { Store } from '../store.ts'
import { TABLES, type Tables, type TableSpec } from '../tables.ts'
import { CLOCKS, Clocks } from './clocks.ts'
import { CommitQueue } from './commitQueue.ts'
import { realDisk, type Disk } from './disk.ts'
import { Epochs } from './epochs.ts'
import { Folder } from './folder.ts'
import { takeInLinks } from './handedLinks.ts'
import { ARCHIVE, historyDocument } from './historyFile.ts'
import { JsonMessages } from './jsonMessages.ts'
import { JsonTable } from './jsonTable.ts'
import { loadHistory } from './loadHistory.ts'
import { lockFolder } from './lock.ts'
import type { LoadedFile } from './reconcile.ts'
import { refuseHalfRestored } from './restoring.ts'
import { sweepSnapshots } from './snapshot.ts'

export interface JsonStoreOptions {
  dbDir: string
  log: Log
  /** How a second server is told who has the folder. */
  label: string
  disk?: Disk
}

export async function openJsonStore(options: JsonStoreOptions): Promise<Store> {
  const { dbDir, log, label, disk = realDisk } = options
  let unlock: (() => void) | undefined
  try {
    mkdirSync(dbDir, { recursive: true, mode: 0o700 })
    unlock = await lockFolder(dbDir, label)
    refuseHalfRestored(dbDir)
    return await open(new Folder(dbDir, disk, log), log, unlock)
  } catch (error) {
    unlock?.()
    const code = errorCode(error instanceof ChatError ? error.cause : error)
    if (!code) throw error
    throw new Problem(
      `Cannot write to the data folder ${dbDir} (${code}): make it a writable folder with free space, or choose another with --db-dir.`,
    )
  }
}

async function open(folder: Folder, log: Log, unlock: () => void): Promise<Store> {
  const queue = new CommitQueue(log)
  const { files, edited, roomNames } = loadHistory(folder)
  const tables = Object.fromEntries(
    Object.entries(TABLES).map(([name, spec]) => [
      name,
      new JsonTable(name, spec as TableSpec<unknown>, folder, queue),
    ]),
  ) as unknown as Tables
  const documents = files.map(({ name, history, bytes }) =>
    Object.assign(historyDocument(folder, name, history), { bytes }),
  )
  const epochs = new Epochs(tables)
  const messages = new JsonMessages(documents, folder, queue, epochs)
  const clocks = new Clocks(new JsonTable('clocks', CLOCKS, folder, queue), messages)
  const { shrunk } = await clocks.restore()

  sweepSnapshots(folder.root)
  folder.sweep('')
  folder.sweep(ARCHIVE)
  for (const name of Object.keys(TABLES)) folder.keepPrivate(`${name}.json`)
  // The epoch first: once the files are sealed again, nothing shows that they were edited.
  if (edited || shrunk) await epochs.renew()
  await epochs.load()
  await addMissingRooms(tables, [...messages.logs.keys()], roomNames)
  await queue.exclusive(async () => {
    for (const [at, file] of files.entries()) {
      if (file.notes.size > 0) report(file, await folder.keepAside(file.name, 'original'), log)
      if (file.changed) await queue.write(documents[at]!)
    }
  })
  await messages.archiveIfFull()
  await clocks.save()

  const close = async (): Promise<void> => {
    await queue.exclusive(async () => undefined).catch(() => undefined)
    await clocks.save()
    await queue.close()
    unlock()
  }
  const links = takeInLinks(folder.root, tables.links)
  return { ...tables, links, messages, blobs: new FolderBlobs(folder.path('uploads')), close }
}

/** If `rooms.json` was lost, a private room comes back with no members, and not as a public one. */
async function addMissingRooms(
  { rooms }: Tables,
  roomIds: string[],
  names: Map<string, string>,
): Promise<void> {
  const createdAt = new Date().toISOString()
  await Promise.all(
    [...new Set(['free', 'job', ...roomIds])].map((roomId) => {
      const name = names.get(roomId) ?? roomId
      return rooms.update(
        roomId,
        (room) => room ?? { roomId, name, kind: kindOfRoomId(roomId), createdAt },
      )
    }),
  )
}

function report({ name, notes }: LoadedFile, copy: string, log: Log): void {
  const repairs = Array.from(notes, ([what, times]) =>
    times > 1 ? `${what} (${times} rows)` : what,
  )
  log.info(`Mended ${name}: ${repairs.join('; ')}. The original is kept as ${copy}.`)
}
