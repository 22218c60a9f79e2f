import { io } from 'socket.io-client'

export async function post(url, body, headers = {}) {
  const response = await fetch(url, {
    method: 'POST',
    body: JSON.stringify(body),
    headers: { connection: 'close', ...headers },
  })
  return { status: response.status, headers: response.headers, body: await response.json() }
}

export async function signIn(url, username) {
  const { status, body } = await post(`${url}/api/sessions`, { username })
  if (status !== 201) throw new Error(JSON.stringify(body))
  return { token: body.token, ...body.user }
}

export const PASSWORD = 'correct horse'

/** Opens a link as the page would. `guest` is someone who is signed in already. */
export function redeem(url, link, username, { guest, password = PASSWORD } = {}) {
  const headers = guest ? { authorization: `Bearer ${guest.token}` } : {}
  return post(`${url}/api/links/redeem`, { code: link.split('#')[1], username, password }, headers)
}

export const personIn = ({ body }) => ({ token: body.token, ...body.user })

export const logIn = (url, username, password = PASSWORD, headers) =>
  post(`${url}/api/sessions`, { username, password }, headers)

/** A real Socket.IO client that keeps all that it hears. Rejects with the `connect_error`. */
export async function connectPeer(url, person, roomId = 'free', options = {}) {
  const socket = io(url, {
    auth: { token: person.token },
    query: roomId ? { roomId } : {},
    transports: ['websocket'],
    forceNew: true,
    reconnection: false,
    ...options,
  })
  const log = []
  socket.onAny((event, data) => log.push({ event, data }))
  await new Promise((resolve, reject) => {
    socket.once('connect', resolve).once('connect_error', (error) => {
      socket.close()
      reject(error)
    })
  })

  const heard = (event) => log.filter((entry) => entry.event === event).map(({ data }) => data)
  const ask = (event, payload) => socket.emitWithAck(event, payload)
  const must = async (event, payload = {}) => {
    const answer = await ask(event, { roomId, ...payload })
    if (!answer.ok) throw new Error(`${event}: ${JSON.stringify(answer.error)}`)
    return answer
  }
  return {
    ...person,
    socket,
    log,
    heard,
    ask,
    must,
    /** The code of the error that a request in this peer's room gets, or "ok". */
    codeOf: async (event, payload) =>
      (await ask(event, { roomId, ...payload })).error?.code ?? 'ok',
    say: async (messageText, more) => (await must('message:add', { messageText, ...more })).message,
    texts: async (range) => (await must('message:get', range)).messages.map((m) => m.messageText),
    textsHeard: () => heard('message:changes').flatMap((c) => c.messages.map((m) => m.messageText)),
    /** A room's entry in this peer's inbox, by the latest delta. */
    entry: (id = roomId) =>
      heard('inbox:changes')
        .flatMap(({ rooms }) => rooms)
        .findLast((room) => room.roomId === id),
    statesHeard: ({ userId }) =>
      heard('user:changes').flatMap(({ users }) => users[userId]?.online ?? []),
  }
}

export function fetchAs(person, url, { headers, ...options } = {}) {
  return fetch(url, {
    ...options,
    headers: { authorization: `Bearer ${person.token}`, connection: 'close', ...headers },
  })
}

export async function upload(url, person, roomId, name, body, options) {
  const address = `${url}/api/rooms/${roomId}/files?${new URLSearchParams({ name })}`
  const response = await fetchAs(person, address, {
    method: 'POST',
    body,
    duplex: 'half',
    ...options,
  })
  return { status: response.status, body: await response.json() }
}
