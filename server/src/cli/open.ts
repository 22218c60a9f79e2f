import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createLog, silentLog } from '../log.ts'
import { Problem } from '../problem.ts'
import type { Settings } from '../settings.ts'
import { openJsonStore } from '../store/json/openJsonStore.ts'
import { dataFiles, withSnapshot } from '../store/json/snapshot.ts'
import { openStore } from '../store/open.ts'
import type { Store } from '../store/store.ts'
import { requireOwner } from './command.ts'
import { sayStop } from './locked.ts'

type Use<Result> = (store: Store) => Promise<Result>

const label = 'a parlor command'

const using = <Result>(store: Store, use: Use<Result>): Promise<Result> =>
  use(store).finally(() => store.close())

/** Runs `use` on a scratch copy of `dbDir`. A refusal names the real files, and not the copy's. */
export async function readCopy<Result>(
  copy: string,
  dbDir: string,
  use: Use<Result>,
): Promise<Result> {
  const store = await openJsonStore({ dbDir: copy, log: silentLog, label }).catch(
    (error: unknown) => {
      throw error instanceof Problem ? new Problem(error.message.replaceAll(copy, dbDir)) : error
    },
  )
  return using(store, use)
}

/** Reads the data, whether or not a server is using it. */
export function reading<Result>(settings: Settings, use: Use<Result>): Promise<Result> {
  const { dbDir, databaseUrl } = settings
  if (databaseUrl) return writing(settings, use)
  return withSnapshot(dbDir, (copy) => readCopy(copy, dbDir, use))
}

/** The same, where no data yet is as good as a new chat. */
export function readingOrEmpty<Result>(settings: Settings, use: Use<Result>): Promise<Result> {
  if (settings.databaseUrl || dataFiles(settings.dbDir).length > 0) return reading(settings, use)
  const empty = mkdtempSync(join(tmpdir(), 'parlor-'))
  return readCopy(empty, settings.dbDir, use).finally(() => rmSync(empty, { recursive: true }))
}

/** Changes the data. The files have one writer, so it says to stop a server that is using them. */
export async function writing<Result>(settings: Settings, use: Use<Result>): Promise<Result> {
  if (!settings.databaseUrl) requireOwner(settings.dbDir)
  return using(await openStore({ ...settings, log: createLog('text'), label }).catch(sayStop), use)
}
