import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { Problem } from '../../problem.ts'

/** Present while a restore swaps the files, when the folder is neither the old nor the new. */
export const RESTORING = '.restoring'

export function refuseHalfRestored(root: string): void {
  if (!existsSync(join(root, RESTORING))) return
  throw new Problem(
    `A restore or migration into ${root} was interrupted. Run it again, with --force.`,
  )
}
