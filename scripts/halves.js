import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fail, fingerprint, readIfPresent, root, run } from './project.js'

const SHARED = ['protocol', 'package-lock.json', 'tsconfig.base.json']

const HALVES = [
  {
    name: 'server',
    command: 'tsc -p server --noCheck',
    output: 'dist/server',
    sources: ['server/src', 'server/tsconfig.json'],
  },
  {
    name: 'client',
    command: 'vite build client --logLevel warn',
    output: 'dist/page',
    sources: ['client/src', 'client/build', 'client/index.html', 'client/vite.config.ts'],
  },
]

/** @param {{ onlyIfStale: boolean }} options */
export function build({ onlyIfStale }) {
  const due = HALVES.map((half) => ({
    ...half,
    stamp: join(root, half.output, '.sources'),
    hash: fingerprint([...SHARED, ...half.sources]),
  })).filter(({ stamp, hash }) => !onlyIfStale || readIfPresent(stamp) !== hash)
  if (due.length === 0) return

  const names = due.map((half) => half.name)
  console.error(`Building the ${names.join(' and the ')}...`)
  for (const { output } of due) rmSync(join(root, output), { recursive: true, force: true })
  const commands = due.map((half) => half.command)
  if (run(['concurrently', '--kill-others-on-fail', '--raw', ...commands]) !== 0) {
    fail('The build failed: see the errors above.')
  }
  for (const { stamp, hash } of due) writeFileSync(stamp, hash)
}
