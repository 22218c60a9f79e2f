import type { Server as HttpServer } from 'node:http'
import { Server, type Socket } from 'socket.io'
import { ChatError } from '../../../protocol/errors.ts'
import { LIMITS } from '../../../protocol/limits.ts'
import { requests } from '../../../protocol/requests.ts'
import { NOBODY, type Caller } from '../chat/actor.ts'
import type { Chat } from '../chat/chat.ts'
import { failureOf, validate } from '../chat/validate.ts'
import type { Visit } from '../chat/visit.ts'
import { dispatch } from '../handlers/dispatch.ts'
import type { Gate } from '../http/gate.ts'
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
  gate: Gate
  log: Log
  heartbeat: Heartbeat
}

type Admission = { user: Caller; roomId?: string } | { user?: undefined; roomId: string }

export function serveSockets(http: HttpServer, chat: Chat, options: SocketOptions): Server {
  const { gate, log, heartbeat } = options
  const io = new Server(http, {
    ...heartbeat,
    serveClient: false,
    destroyUpgrade: false,
    maxHttpBufferSize: LIMITS.frameBytes,
    connectTimeout: 20_000,
    cors: gate.others.length > 0 ? { origin: gate.others, credentials: true } : undefined,
    allowRequest: (request, decide) => {
      // JSONP polling is loaded by a script tag, which any page may use and which sends no Origin.
      const jsonp = new URLSearchParams(request.url?.split('?')[1]).has('j')
      decide('This origin may not connect.', !jsonp && gate.allows(request.headers))
    },
  })
  dropStalledReaders(io)
  const classic = new ClassicClients(chat, log)

  const guard =
    (admit: (socket: Socket, chat: Chat) => Promise<Admission>) =>
    (socket: Socket, next: (error?: Error) => void): void => {
      socket.handshake.address = gate.addressOf(socket.request) || socket.handshake.address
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
    }

  io.use(guard(admit)).on('connection', (socket) => {
    const { user, roomId } = socket.data as Admission
    if (!user) return classic.serve(socket, roomId)
    const visit = serve(socket, user, chat, log)
    if (roomId) visit.join(roomId)
  })

  io.of('/admin')
    .use(guard(admitAdmin))
    .on('connection', (socket) => {
      chat.oversight.watch(serve(socket, (socket.data as Admission).user!, chat, log))
    })

  chat.feed.listen((event, news) => io.local.to(channel(news.roomId)).emit(event, news))
  return io
}

async function admit(
  socket: Socket,
  { sessions, rooms, members, limiter }: Chat,
): Promise<Admission> {
  const { auth, query, address } = socket.handshake
  const roomId = query.roomId ? validate(requests['room:join'], query).roomId : undefined
  if (auth.token !== undefined) {
    const user = await sessions.authenticate(auth.token)
    if (roomId) await members.join(user, roomId)
    holdUntilClosed(socket, limiter.connect(address, user.userId))
    return { user, roomId }
  }
  if (!roomId) throw new ChatError('unauthorized', 'Connect with a token from POST /api/sessions.')
  await rooms.get(NOBODY, roomId)
  holdUntilClosed(socket, limiter.connect(address))
  return { roomId }
}

async function admitAdmin(socket: Socket, { sessions, limiter }: Chat): Promise<Admission> {
  const user = await sessions.authenticate(socket.handshake.auth.token)
  await sessions.requireAdmin(user)
  holdUntilClosed(socket, limiter.connect(socket.handshake.address, user.userId))
  return { user }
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

function serve(socket: Socket, user: Caller, chat: Chat, log: Log): Visit {
  const visit = chat.doorkeeper.begin(user, new SocketLine(socket))
  const answer = (event: unknown, payload: unknown): Promise<unknown> =>
    dispatch(chat, { user: visit.caller, visit }, event, payload)
  answerEvents(socket, answer, chat.limiter, log)
  socket.on('disconnect', () => visit.end())
  return visit
}
