import type { Server as HttpServer } from 'node:http'
import { Server, type Socket } from 'socket.io'
import { ChatError } from '../../../protocol/errors.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import { requests } from '../../../protocol/requests.ts'
import type { User } from '../../../protocol/shapes.ts'
import { NOBODY } from '../chat/actor.ts'
import type { Chat } from '../chat/chat.ts'
import { failureOf, validate } from '../chat/validate.ts'
import { handlerFor } from '../handlers/dispatch.ts'
import type { Origins } from '../http/origins.ts'
import type { Log } from '../log.ts'
import { answerEvents } from './answer.ts'
import { ClassicClients } from './classic.ts'
import { channel, SocketLine } from './socketLine.ts'
import { dropStalledReaders } from './stalls.ts'

export interface Heartbeat {
  pingInterval: number
  pingTimeout: number
}

export interface SocketOptions {
  origins: Origins
  log: Log
  heartbeat?: Heartbeat
}

/** With the grace of presence, a device that vanishes is offline within 27 seconds. */
const HEARTBEAT: Heartbeat = { pingInterval: 10_000, pingTimeout: 12_000 }

type Admission = { user: User; roomId?: string } | { user?: undefined; roomId: string }

export function serveSockets(http: HttpServer, chat: Chat, options: SocketOptions): Server {
  const { origins, log, heartbeat = HEARTBEAT } = options
  const io = new Server(http, {
    ...heartbeat,
    serveClient: false,
    maxHttpBufferSize: LIMITS.frameBytes,
    connectTimeout: 20_000,
    cors: origins.others.length > 0 ? { origin: origins.others, credentials: true } : undefined,
    allowRequest: (request, decide) => {
      // JSONP polling is loaded by a script tag, which any page may use and which sends no Origin.
      const jsonp = new URLSearchParams(request.url?.split('?')[1]).has('j')
      decide('This origin may not connect.', !jsonp && origins.allows(request.headers))
    },
  })
  dropStalledReaders(io)
  const classic = new ClassicClients(chat, log)

  io.use((socket, next) => {
    admit(socket, chat).then(
      (admission) => {
        socket.data = admission
        next()
      },
      (error: unknown) => {
        const data = failureOf(error, log)
        next(Object.assign(new Error(data.message), { data }))
      },
    )
  })

  io.on('connection', (socket) => {
    const { user, roomId } = socket.data as Admission
    if (user) serve(socket, user, chat, log, roomId)
    else classic.serve(socket, roomId)
  })

  chat.feed.listen((event, news) => io.to(channel(news.roomId)).emit(event, news))
  return io
}

async function admit(
  socket: Socket,
  { people, rooms, members, limiter }: Chat,
): Promise<Admission> {
  const { auth, query, address } = socket.handshake
  const roomId = query.roomId ? validate(requests['room:join'], query).roomId : undefined
  if (auth.token !== undefined) {
    const user = await people.authenticate(auth.token)
    if (roomId) await members.join(user, roomId)
    holdUntilClosed(socket, limiter.connect(address, user.userId))
    return { user, roomId }
  }
  if (!roomId) throw new ChatError('unauthorized', 'Connect with a token from POST /api/sessions.')
  await rooms.get(NOBODY, roomId)
  holdUntilClosed(socket, limiter.connect(address))
  return { roomId }
}

/** A socket whose transport closes during admission never connects, and so never disconnects. */
function holdUntilClosed(socket: Socket, release: () => void): void {
  if (socket.conn.readyState !== 'open') return release()
  socket.conn.on('close', release)
  socket.on('disconnect', () => {
    socket.conn.off('close', release)
    release()
  })
}

function serve(socket: Socket, user: User, chat: Chat, log: Log, firstRoom?: string): void {
  const visit = chat.visits.begin(user, new SocketLine(socket))
  answerEvents(socket, (event) => handlerFor(event, visit, chat), chat.limiter, log)
  socket.on('disconnect', () => visit.end())
  if (firstRoom) visit.join(firstRoom)
}
