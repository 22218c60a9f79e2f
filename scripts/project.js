// The scripts are JavaScript, with types in comments, because they run before anything is installed.
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** @type {(message: string) => never} */
export function fail(message) {
  console.error(message)
  process.exit(1)
}

/**
 * Runs a command of npm's or of an installed package, in the project, and returns its exit status.
 * @param {string[]} words
 */
export function run([command = '', ...args]) {
  const PATH = join(root, 'node_modules', '.bin') + delimiter + process.env.PATH
  // Yarn hands down its own registry, which would override the one that npm is set to use.
  const { npm_config_registry: registry, ...rest } = process.env
  const env = registry?.includes('yarnpkg') ? { ...rest, PATH } : { ...process.env, PATH }
  // On Windows these commands are batch files, which only a shell can start.
  const shell = process.platform === 'win32'
  const words = shell ? args.map((arg) => `"${arg}"`) : args
  return spawnSync(command, words, { cwd: root, stdio: 'inherit', env, shell }).status ?? 1
}

/**
 * A hash of these files and folders, by content: a checkout changes times but not what to build.
 * @param {string[]} paths
 */
export function fingerprint(paths) {
  const hash = createHash('sha1')
  /** @param {string} path */
  const add = (path) => {
    const full = join(root, path)
    if (!statSync(full).isDirectory()) hash.update(path).update(readFileSync(full))
    else for (const name of readdirSync(full).sort()) add(join(path, name))
  }
  paths.forEach(add)
  return hash.digest('hex')
}

/** @param {string} path */
export function readIfPresent(path) {
  return existsSync(path) ? readFileSync(path, 'utf8') : undefined
}
