import fs from 'node:fs'
import { join } from 'node:path'
import { extract, type ReadEntry } from 'tar'
import { errorCode, Problem } from '../problem.ts'
import { realDisk } from '../store/json/disk.ts'
import { Epochs } from '../store/json/epochs.ts'
import { ARCHIVE, LATEST } from '../store/json/historyFile.ts'
import { RESTORING } from '../store/json/restoring.ts'
import { dataFiles, DOCUMENTS, UPLOADS } from '../store/json/snapshot.ts'
import { timestamp, type Call } from './command.ts'
import { locked } from './locked.ts'
import { readCopy } from './open.ts'

const PARTS = [...DOCUMENTS, ARCHIVE, UPLOADS]

export async function restore({ settings: { dbDir }, args: [file], flags }: Call): Promise<void> {
  if (!fs.existsSync(file!)) throw new Problem(`There is no file ${file}.`)
  fs.mkdirSync(dbDir, { recursive: true, mode: 0o700 })
  await locked(dbDir, async () => {
    const occupied = dataFiles(dbDir).length > 0
    if (occupied && !flags.force) {
      throw new Problem(`${dbDir} holds data. Add --force to move it aside and restore anyway.`)
    }
    const staging = join(dbDir, '.restore')
    const clear = (): void => fs.rmSync(staging, { recursive: true, force: true })
    clear()
    try {
      await unpack(file!, staging)
      // This proves that it opens, and makes pages that hold a later history drop it.
      await readCopy(staging, file!, (store) => new Epochs(store).renew())
      const aside = join(dbDir, `before-restore-${timestamp()}`)
      await swap(dbDir, staging, occupied ? aside : undefined)
      console.log(`Restored ${file} to ${dbDir}.`)
      if (occupied)
        console.log(`What was there is in ${aside}. Delete it when you no longer need it.`)
    } finally {
      clear()
    }
  })
}

async function unpack(file: string, folder: string): Promise<void> {
  for (const name of [ARCHIVE, UPLOADS])
    fs.mkdirSync(join(folder, name), { recursive: true, mode: 0o700 })
  const filter = (path: string, entry: fs.Stats | ReadEntry): boolean =>
    (entry as ReadEntry).type === 'File' && /^(\.\/)?((archive|uploads)\/)?\w[\w.-]*$/.test(path)
  try {
    await extract({ file, cwd: folder, strict: true, preserveOwner: false, filter })
  } catch (error) {
    if (errorCode(error) === 'ENOSPC') throw error
    throw new Problem(
      `${file} is damaged, or is no backup (${(error as Error).message}). Nothing was changed.`,
    )
  }
  if (!fs.existsSync(join(folder, LATEST))) {
    throw new Problem(`${file} is no Parlor backup: it has no ${LATEST}. Nothing was changed.`)
  }
  for (const name of dataFiles(folder)) {
    const handle = await fs.promises.open(join(folder, name), 'r+')
    await handle
      .chmod(0o600)
      .then(() => handle.sync())
      .finally(() => handle.close())
  }
  for (const name of [ARCHIVE, UPLOADS]) await realDisk.syncFolder(join(folder, name))
}

async function swap(root: string, staging: string, aside: string | undefined): Promise<void> {
  const move = (from: string, to: string): void => {
    for (const name of PARTS) {
      if (fs.existsSync(join(from, name))) fs.renameSync(join(from, name), join(to, name))
    }
  }
  fs.writeFileSync(join(root, RESTORING), '')
  await realDisk.syncFolder(root)
  if (aside) {
    fs.mkdirSync(aside, { mode: 0o700 })
    move(root, aside)
  } else for (const name of PARTS) fs.rmSync(join(root, name), { recursive: true, force: true })
  move(staging, root)
  await realDisk.syncFolder(root)
  fs.rmSync(join(root, RESTORING))
}
