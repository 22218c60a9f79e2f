import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { setTimeout as sleep } from 'node:timers/promises'
import { onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { connectPeer, fetchAs } from './peer.ts'
import { find } from './services.ts'

/** A plain WebSocket that keeps what it hears. Rejects with the refusal's `error`. */
export async function openWebSocket(url, person, options) {
  const headers = person.token ? { authorization: `Bearer ${person.token}` } : {}
  const socket = new WebSocket(`${url.replace('http', 'ws')}/api/ws`, { headers, ...options })
  const [waiting, news] = [new Map(), []]
  socket.on('message', (text) => {
    const frame = JSON.parse(text)
    if (frame.event) socket.emit('news', news[news.push(frame) - 1])
    else waiting.get(frame.id)?.(frame)
  })
  await new Promise((resolve, reject) => {
    socket.on('open', resolve).on('error', reject)
    socket.on('unexpected-response', (_, response) =>
      response.on('data', (body) => reject(JSON.parse(body).error)),
    )
  })
  onTestFinished(() => socket.terminate())
  const answerTo = (id) => new Promise((resolve) => waiting.set(id, resolve))
  const ask = (event, data, id = waiting.size) => (
    socket.send(JSON.stringify({ id, event, data })),
    answerTo(id)
  )
  return { socket, news, ask, answerTo }
}

/** The documented way to follow a room over a socket: join, sync, and sync again at a gap. */
async function overSocket({ ask, onChanges, onClose, close }, { roomId, cursor, take, end }) {
  const must = async (event, data) => {
    const answer = await ask(event, { roomId, ...data })
    return answer.ok ? answer : Promise.reject(answer.error)
  }
  let turn = must('room:join')
  const sync = async () => {
    for (let more = true; more;) more = take(await must('message:sync', cursor())).hasMore
  }
  onChanges((changes) => {
    const follows = () => changes.epoch === cursor().epoch && changes.since <= cursor().since
    turn = turn
      .then(() => (follows() ? changes.rev > cursor().since && take(changes) : sync()))
      .catch(end)
  })
  onClose(end)
  await (turn = turn.then(sync)).catch((error) => (close(), Promise.reject(error)))
  return close
}

const polling =
  (wait) =>
  async (url, person, { roomId, cursor, take, end }) => {
    const stop = new AbortController()
    const once = async (seconds) => {
      const query = new URLSearchParams({ ...cursor(), wait: seconds })
      const response = await fetchAs(person, `${url}/api/rooms/${roomId}/changes?${query}`, {
        signal: stop.signal,
      })
      const body = await response.json()
      return response.ok ? take(body) : Promise.reject(body.error)
    }
    await once(0)
    const loop = async () => {
      for (;;) await once(wait).then(() => sleep(wait ? 0 : 20))
    }
    loop().catch(end)
    return () => stop.abort()
  }

const TRANSPORTS = {
  async 'Socket.IO'(url, person, follower) {
    const { socket, ask } = await connectPeer(url, person, null).catch(({ data }) =>
      Promise.reject(data),
    )
    const onChanges = (listener) => socket.on('message:changes', listener)
    return overSocket(
      {
        ask,
        onChanges,
        onClose: (end) => socket.on('disconnect', end),
        close: () => socket.close(),
      },
      follower,
    )
  },
  async WebSocket(url, person, follower) {
    const { socket, ask } = await openWebSocket(url, person)
    const onChanges = (listener) =>
      socket.on('news', ({ event, data }) => event === 'message:changes' && listener(data))
    return overSocket(
      {
        ask,
        onChanges,
        onClose: (end) => socket.on('close', end),
        close: () => socket.terminate(),
      },
      follower,
    )
  },
  polling: polling(0),
  'long polling': polling(30),
  async 'Server-Sent Events'(url, person, { roomId, cursor, take, end }) {
    const { since, epoch } = cursor()
    const headers = [
      `Authorization: Bearer ${person.token}`,
      `Last-Event-ID: ${epoch ? `${since}.${epoch}` : since}`,
    ]
    const curl = spawn('curl', [
      '-sN',
      '--noproxy',
      '*',
      ...headers.flatMap((header) => ['-H', header]),
      `${url}/api/rooms/${roomId}/events`,
    ])
    const lines = createInterface(curl.stdout).on('close', end)
    lines.on(
      'line',
      (line) => line.startsWith('data: {"roomId"') && take(JSON.parse(line.slice(6))),
    )
    const [first] = await once(lines, 'line')
    if (first.startsWith('{')) throw JSON.parse(first).error
    return () => curl.kill()
  },
}

export const TRANSPORT_NAMES = Object.keys(TRANSPORTS).filter(
  (name) => find('curl') || !name.includes('Events'),
)

/** Follows a room from its beginning. `start` connects, or resumes from where it had got to. */
export function follower(transport, person, roomId = 'free') {
  let cursor = { since: 0 }
  const [messages, revs, gaps] = [new Map(), [], []]
  const take = (changes) => {
    if (changes.reset) messages.clear()
    else if (changes.since > cursor.since) gaps.push(changes)
    const fresh = changes.messages.filter(({ rev }) => changes.reset || rev > cursor.since)
    for (const message of fresh) messages.set(message.messageId, message)
    for (const messageId of changes.removed) messages.delete(messageId)
    revs.push(...fresh.map(({ rev }) => rev))
    cursor = { since: changes.rev, epoch: changes.epoch }
    return changes
  }
  const self = {
    revs,
    gaps,
    open: false,
    messages: () => [...messages.values()].sort((a, b) => a.seq - b.seq),
    texts: () => self.messages().map(({ messageText }) => messageText),
    async start(url) {
      let over = false
      const end = () => {
        if (!over) self.open = false
        over = true
      }
      const close = await TRANSPORTS[transport](url, person, {
        roomId,
        cursor: () => cursor,
        take: (changes) => (over ? changes : take(changes)),
        end,
      })
      self.open = !over
      self.stop = () => (end(), void close())
      onTestFinished(self.stop)
      return self
    },
  }
  return self
}
