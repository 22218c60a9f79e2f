import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fail, fingerprint, readIfPresent, root, run } from './project.js'

/** Installs the packages if any is missing, or if the lock has changed since the last look. */
export function installIfMissing() {
  const [major = 0, minor = 0] = process.versions.node.split('.').map(Number)
  if (major < 20 || (major === 20 && minor < 19)) {
    fail(`Parlor needs Node 20.19 or later, and this is ${process.versions.node}.`)
  }
  const { dependencies, devDependencies } = JSON.parse(
    readFileSync(join(root, 'package.json'), 'utf8'),
  )
  const present = Object.keys({ ...dependencies, ...devDependencies }).every((name) =>
    existsSync(join(root, 'node_modules', name, 'package.json')),
  )
  const stamp = join(root, 'node_modules', '.parlor-lock')
  const lock = fingerprint(['package-lock.json'])
  if (present && readIfPresent(stamp) === lock) return
  if (!present || !installedSinceLock()) {
    console.error('Installing packages...')
    // Without scripts, or npm would call `prepare`, which calls this.
    const flags = '--include=dev --ignore-scripts --no-global --no-audit --no-fund --loglevel=error'
    if (run(['npm', 'ci', ...flags.split(' ')]) !== 0) {
      fail('The packages could not be installed: check the network, and try again.')
    }
  }
  writeFileSync(stamp, lock)
}

/** Whether someone has run npm or yarn themselves. Each leaves a mark when it finishes. */
function installedSinceLock() {
  const timeOf = (/** @type {string} */ path) =>
    statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0
  const marks = ['node_modules/.package-lock.json', 'node_modules/.yarn-integrity']
  // npm writes its mark and the lock within moments of each other, in either order.
  return marks.some((mark) => timeOf(mark) > timeOf('package-lock.json') - 2000)
}
