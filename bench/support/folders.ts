import { appendFileSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { withServer } from './servers.ts'

const root = mkdtempSync(join(tmpdir(), 'parlor-bench-'))
process.on('exit', () => rmSync(root, { recursive: true, force: true }))

const WORDS =
  'the kiln is free on Friday after lunch so bring glaze tests and we can deploy at café 明日の会議'.split(
    ' ',
  )

export function emptyFolder(): string {
  return mkdtempSync(join(root, 'db-'))
}

/** A folder with `count` messages in the room `free`, all in one file. */
export function singleFile(count: number): string {
  const folder = emptyFolder()
  const path = join(folder, 'messages.json')
  appendFileSync(path, '{"messages":[')
  for (let from = 0; from < count; from += 10_000) {
    const rows = Array.from({ length: Math.min(10_000, count - from) }, (_, at) => row(from + at))
    appendFileSync(path, (from > 0 ? ',' : '') + rows.join(',\n'))
  }
  appendFileSync(path, ']}')
  return folder
}

function row(at: number): string {
  const words = Array.from(
    { length: 4 + (at % 13) },
    (_, n) => WORDS[(at * 7 + n * 5) % WORDS.length],
  )
  return JSON.stringify({
    messageId: `seed-${String(at).padStart(16, '0')}`,
    roomId: 'free',
    userId: `person-${String(at % 50).padStart(5, '0')}`,
    senderName: `Person ${at % 50}`,
    messageText: `${words.join(' ')} no${at}`,
    createdAt: new Date(Date.UTC(2024, 0) + at * 30_000).toISOString(),
  })
}

const converted = new Map<number, string>()

/** The same history as Parlor keeps it, in archive pages. Scenarios share it, and add a little. */
export async function parlorFolder(count: number): Promise<string> {
  const folder = converted.get(count) ?? singleFile(count)
  if (!converted.has(count)) await withServer('parlor', folder, async () => undefined)
  for (const name of readdirSync(folder)) if (name.endsWith('.original')) rmSync(join(folder, name))
  converted.set(count, folder)
  return folder
}
