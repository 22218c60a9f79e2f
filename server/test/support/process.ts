import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'

export const BIN = join(import.meta.dirname, '../../../dist/server/src/cli/main.js')

/** Runs the built `parlor` command. `url` resolves once it serves, and rejects if it ends first. */
export function spawnParlor(args, env = {}, command = [process.execPath, BIN]) {
  const child = spawn(command[0], [...command.slice(1), ...args], {
    env: { PATH: process.env.PATH, PORT: '0', HOST: '127.0.0.1', ...env },
  })
  const output = { stdout: '', stderr: '' }
  child.stderr.on('data', (text) => (output.stderr += text))
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }))
  const url = new Promise((resolve, reject) => {
    child.stdout.on('data', (text) => {
      const address = /running at (\S+)/.exec((output.stdout += text))
      if (address) resolve(address[1])
    })
    ended.then(({ stderr }) => reject(new Error(`Parlor ended: ${stderr}`)))
  })
  url.catch(() => undefined)
  const kill = (signal = 'SIGKILL') => {
    child.kill(signal)
    return ended
  }
  return { pid: child.pid, output, url, ended, kill }
}

/** Runs a command to its end. */
export const runParlor = (dbDir, ...args) => spawnParlor(args, { DB_DIR: dbDir }).ended
