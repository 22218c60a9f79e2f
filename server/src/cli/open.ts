import { silentLog } from '../log.ts'
import { Problem } from '../problem.ts'
import type { Settings } from '../settings.ts'
import { openJsonStore } from '../store/json/openJsonStore.ts'
import { withSnapshot } from '../store/json/snapshot.ts'
import type { Store } from '../store/store.ts'

/** Runs `use` on a scratch copy of `dbDir`. A refusal names the real files, and not the copy's. */
export async function readCopy<Result>(
  copy: string,
  dbDir: string,
  use: (store: Store) => Promise<Result>,
): Promise<Result> {
  const store = await openJsonStore({ dbDir: copy, log: silentLog, label: 'a command' }).catch(
    (error: unknown) => {
      throw error instanceof Problem ? new Problem(error.message.replaceAll(copy, dbDir)) : error
    },
  )
  return use(store).finally(() => store.close())
}

/** Reads the data, whether or not a server is using it. */
export function reading<Result>(
  { dbDir }: Settings,
  use: (store: Store) => Promise<Result>,
): Promise<Result> {
  return withSnapshot(dbDir, (copy) => readCopy(copy, dbDir, use))
}
