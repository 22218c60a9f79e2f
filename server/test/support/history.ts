import fs from 'node:fs'
import { join } from 'node:path'

export function historyFiles(folder) {
  const archive = join(folder, 'archive')
  const pages = fs.existsSync(archive) ? fs.readdirSync(archive).sort() : []
  const names = pages.filter((name) => name.endsWith('.json')).map((name) => join(archive, name))
  return [...names, join(folder, 'messages.json')]
}

/** The whole history, read as an outside program would read it. */
export function readHistory(folder) {
  return historyFiles(folder).flatMap((path) => JSON.parse(fs.readFileSync(path, 'utf8')).messages)
}

export function textOnDisk(folder, except = /^$/) {
  return fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => !except.test(name))
    .map((name) => textOf(join(folder, name)))
    .join('\n')
}

function textOf(path) {
  try {
    return fs.readFileSync(path, 'utf8')
  } catch (error) {
    // A folder, or a temporary file that a running server has just renamed.
    if (error.code === 'EISDIR' || error.code === 'ENOENT') return ''
    throw error
  }
}

/** Rows as another program would write them, with the texts "line 1", "line 2" and so on. */
export function oldRows(count, fields = {}) {
  return Array.from({ length: count }, (_, at) => ({
    messageId: `old-${at + 1}`,
    userId: `author-${at % 3}`,
    senderName: ['Ines', 'Jun', 'Kwame'][at % 3],
    messageText: `line ${at + 1}`,
    createdAt: new Date(Date.UTC(2024, 0, 1, 9) + at * 60_000).toISOString(),
    ...fields,
  }))
}
