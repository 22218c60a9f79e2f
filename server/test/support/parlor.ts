import { onTestFinished } from 'vitest'
import { createServer } from '../../src/server.ts'
import { readSettings } from '../../src/settings.ts'
import { tempFolder } from './folder.ts'
import { connectPeer, signIn } from './peer.ts'

/** A real server on a free port, in this process, that stops when the test ends. */
export async function startParlor({ files, dbDir = tempFolder(files), ...options } = {}) {
  const logged = []
  const keep = (message, fields) => logged.push(`${message} ${JSON.stringify(fields) ?? ''}`)
  const settings = {
    ...readSettings({ port: '0', host: '127.0.0.1', 'db-dir': dbDir, 'rate-limit': 'off' }, {}),
    log: { info: keep, warn: keep, error: keep },
    presenceGraceMs: 50,
    ...options,
  }
  let server = await createServer(settings)
  const { url } = server
  onTestFinished(() => server.close())

  const parlor = {
    url,
    dbDir,
    logged,
    stop: () => server.close(),
    async restart(whileStopped) {
      await server.close()
      await whileStopped?.()
      server = await createServer({ ...settings, port: Number(new URL(url).port) })
    },
    signIn: (username) => signIn(url, username),
    async connect(person, roomId, socketOptions) {
      const peer = await connectPeer(url, person, roomId, socketOptions)
      onTestFinished(() => void peer.socket.close())
      return peer
    },
    join: async (username, roomId) => parlor.connect(await parlor.signIn(username), roomId),
  }
  return parlor
}
