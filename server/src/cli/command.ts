import { statSync } from 'node:fs'
import type { ParseArgsConfig } from 'node:util'
import { Problem } from '../problem.ts'
import type { Settings } from '../settings.ts'

export interface Call {
  settings: Settings
  args: string[]
  flags: Record<string, string | boolean | undefined>
}

export interface Command {
  /** The words after its name: `<required>` and `[optional]`. */
  args: string
  summary: string
  flags?: Record<string, NonNullable<ParseArgsConfig['options']>[string] & { meaning: string }>
  /** Its code is loaded only when it is called. Resolves to the exit status, if not 0. */
  run(call: Call): Promise<number | void>
}

/** Files that root wrote would be closed to a server that runs as the folder's owner. */
export function requireOwner(folder: string): void {
  const owner = statSync(folder, { throwIfNoEntry: false })?.uid
  if (process.geteuid?.() !== 0 || !owner) return
  throw new Problem(
    `${folder} belongs to another user. Run this as them: sudo -u '#${owner}' parlor ...`,
  )
}

export function requireFiles({ databaseUrl }: Settings, tool: string): void {
  if (!databaseUrl) return
  throw new Problem(
    `With DATABASE_URL set, use ${tool} for the database, and copy the uploads beside it.`,
  )
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? noun : plural}`
}

export const timestamp = (): string => new Date().toISOString().replace(/:|\.\d+/g, '')
