import { createServer as createHttpServer } from 'node:http'
import { fileURLToPath } from 'node:url'
import { getRequestListener } from '@hono/node-server'
import type { AccessMode } from '../../protocol/shapes.ts'
import { createChat, type ChatOptions } from './chat/chat.ts'
import { Audience } from './feeds/audience.ts'
import { serveWebSockets } from './feeds/webSocket.ts'
import { urlOf } from './http/addresses.ts'
import { createApp } from './app.ts'
import { Gate } from './http/gate.ts'
import { Incoming } from './http/incoming.ts'
import { listen } from './http/listen.ts'
import type { Log } from './log.ts'
import type { Settings } from './settings.ts'
import { serveSockets, type Heartbeat } from './sockets/socketServer.ts'
import type { Disk } from './store/json/disk.ts'
import { openStore } from './store/open.ts'

export interface ServerOptions extends Settings, Omit<ChatOptions, keyof Settings> {
  log: Log
  disk?: Disk
  heartbeat?: Heartbeat
}

export interface RunningServer {
  url: string
  access: AccessMode
  /** The path of the link that makes the first admin, while there is none. */
  adminLink?: string
  /** Finishes the writes that are under way, answers them, and stops. */
  close(): Promise<void>
}

const PAGE_DIR = fileURLToPath(new URL('../../page', import.meta.url))

/** With the grace of presence, a device that vanishes is offline within 27 seconds. */
const HEARTBEAT: Heartbeat = { pingInterval: 10_000, pingTimeout: 12_000 }

const UPLOAD_WITHIN_MS = 60 * 60_000

/** Builds a whole Parlor and starts it. It shares nothing with any other in the same process. */
export async function createServer(options: ServerOptions): Promise<RunningServer> {
  const { host, port, redisUrl, log } = options
  let part: (() => void) | undefined
  const store = await openStore({ ...options, label: urlOf(host, port) }, true)
  try {
    const chat = await createChat(store, options)
    const gate = new Gate(options)
    const { heartbeat = HEARTBEAT } = options
    const doors = {
      chat,
      gate,
      log,
      audience: new Audience(chat.feed),
      heartbeatMs: heartbeat.pingInterval,
    }
    const app = createApp(doors, PAGE_DIR)
    const http = createHttpServer(
      { requestTimeout: UPLOAD_WITHIN_MS, IncomingMessage: Incoming },
      getRequestListener(app.fetch),
    )
    const io = serveSockets(http, chat, { gate, log, heartbeat })
    serveWebSockets(http, doors)
    if (redisUrl)
      part = await (await import('./sockets/redis.ts')).joinServers(io, chat, redisUrl, log)
    const sockets = new Set<{ destroy(): void }>()
    http.on('connection', (socket) =>
      sockets.add(socket.once('close', () => sockets.delete(socket))),
    )
    const url = urlOf(host, await listen(http, host, port))
    // A full disk must not keep the chat from being read.
    const adminLink = await chat.links.forFirstAdmin().catch(() => undefined)

    const close = async (): Promise<void> => {
      await chat.close()
      await store.close()
      await new Promise((resolve) => setImmediate(resolve))
      chat.feed.close()
      const closed = io.close()
      // A client that has vanished would never finish the closing handshake.
      setTimeout(() => sockets.forEach((socket) => socket.destroy()), 100).unref()
      await closed
      part?.()
    }
    let closing: Promise<void> | undefined
    return { url, access: chat.policy.view.access, adminLink, close: () => (closing ??= close()) }
  } catch (error) {
    part?.()
    await store.close()
    throw error
  }
}
