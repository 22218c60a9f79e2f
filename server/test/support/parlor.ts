import { onTestFinished } from 'vitest'
import { createServer } from '../../src/server.ts'
import { readSettings } from '../../src/settings.ts'
import { tempFolder, textOnDisk } from './folder.ts'
import { connectPeer, PASSWORD, personIn, redeem, signIn } from './peer.ts'
import { runParlor } from './process.ts'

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
    /** All that is stored, as text, but for the copy of a file that was converted. */
    stored: async () => textOnDisk(dbDir, /\.original$/),
    command: (...args) => runParlor(dbDir, ...args),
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
    adminLink: () => server.adminLink,
    /** The first admin, on the admin namespace. */
    async admin(username = 'Root') {
      const person = personIn(await redeem(url, server.adminLink, username))
      const peer = await connectPeer(`${url}/admin`, person, null)
      onTestFinished(() => void peer.socket.close())
      return peer
    },
    async account(username, roomId) {
      const peer = await parlor.join(username, roomId)
      await peer.must('me:password', { password: PASSWORD })
      return peer
    },
    join: async (username, roomId) => parlor.connect(await parlor.signIn(username), roomId),
  }
  return parlor
}
