import { once } from 'node:events'
import { Agent, get, type IncomingMessage } from 'node:http'
import { connect, createServer, type AddressInfo, type Socket } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { WebSocket } from 'ws'
import { Member } from './member.ts'

export type Reader = Pick<Member, 'onEvent'>

/** Starts following the room `free`. It ends when its connections are cut. */
type Follow = (url: string, token: string, reader: Reader) => Promise<unknown>

function ask(url: string, token: string, agent: Agent): Promise<IncomingMessage> {
  const headers = { authorization: `Bearer ${token}` }
  return new Promise((resolve, reject) => get(url, { headers, agent }, resolve).on('error', reject))
}

const polling =
  (wait: number, pauseMs: number): Follow =>
  async (url, token, reader) => {
    const agent = new Agent({ keepAlive: true })
    const read = async (path: string): Promise<Buffer> =>
      buffer(await ask(`${url}/api/rooms/free/${path}`, token, agent))
    let cursor = JSON.parse(String(await read('messages?limit=1'))) as {
      rev: number
      epoch: string
    }
    const loop = async (): Promise<never> => {
      for (;;) {
        const body = await read(`changes?since=${cursor.rev}&epoch=${cursor.epoch}&wait=${wait}`)
        reader.onEvent(body)
        cursor = JSON.parse(String(body)) as typeof cursor
        if (pauseMs) await sleep(pauseMs)
      }
    }
    loop().catch(() => undefined)
  }

export const TRANSPORTS: Record<string, Follow> = {
  'Socket.IO'(url, token, reader) {
    const member = new Member(url, token)
    member.onEvent = (frame) => reader.onEvent(frame)
    return member.joined
  },
  WebSocket(url, token, reader) {
    const headers = { authorization: `Bearer ${token}` }
    const socket = new WebSocket(`${url.replace('http', 'ws')}/api/ws?roomId=free`, { headers })
    return once(
      socket.on('message', (frame: Buffer) => reader.onEvent(frame)),
      'open',
    )
  },
  async 'Server-Sent Events'(url, token, reader) {
    const stream = await ask(`${url}/api/rooms/free/events`, token, new Agent())
    stream.on('data', (piece: Buffer) => reader.onEvent(piece)).on('error', () => undefined)
  },
  'long polling': polling(30, 0),
  'polling each second': polling(0, 1000),
}

/** A relay on loopback that counts the bytes which pass, in both directions. */
export async function meter(url: string): Promise<{ url: string; bytes(): number; close(): void }> {
  const sockets: Socket[] = []
  const relay = createServer({ noDelay: true }, (near) => {
    const far = connect({ host: '127.0.0.1', port: Number(new URL(url).port), noDelay: true })
    sockets.push(near)
    for (const socket of [near, far]) socket.on('error', () => undefined)
    near
      .on('close', () => far.destroy())
      .pipe(far)
      .pipe(near)
  })
  await once(relay.listen(0, '127.0.0.1'), 'listening')
  return {
    url: `http://127.0.0.1:${(relay.address() as AddressInfo).port}`,
    bytes: () => sockets.reduce((sum, socket) => sum + socket.bytesRead + socket.bytesWritten, 0),
    close() {
      relay.close()
      for (const socket of sockets) socket.destroy()
    },
  }
}
