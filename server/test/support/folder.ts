import fs from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { onTestFinished } from 'vitest'

export { readHistory, textOnDisk } from './history.ts'

/** A data folder that holds `files`, and goes when the test ends. Objects are written as JSON. */
export function tempFolder(files = {}) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'parlor-'))
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files)) {
    const raw = typeof content === 'string' || Buffer.isBuffer(content)
    fs.mkdirSync(dirname(join(folder, name)), { recursive: true })
    fs.writeFileSync(join(folder, name), raw ? content : JSON.stringify(content, null, 2))
  }
  return folder
}

export function editFile(folder, name, change) {
  const path = join(folder, name)
  fs.writeFileSync(path, change(fs.readFileSync(path, 'utf8')))
}
