import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response'
import { Hono } from 'hono'
import { ChatError } from '../../../protocol/errors.ts'
import * as ask from '../../../protocol/requests.ts'
import { validate } from '../chat/validate.ts'
import { callerOf } from '../http/api.ts'
import { payloadOf } from '../http/payload.ts'
import type { Env } from '../http/request.ts'
import { EventStream, type StreamDoors } from './eventStream.ts'
import { poll } from './polling.ts'

function cursorIn(lastEventId: string | undefined): { since?: number; epoch?: string } {
  if (!lastEventId) return {}
  const [, since, epoch] = /^(\d+)(?:\.(.+))?$/.exec(lastEventId) ?? []
  if (!since) throw new ChatError('invalid', 'Last-Event-ID must be <rev>.<epoch>, or a rev.')
  return { since: Number(since), epoch }
}

export function feedRoutes(doors: StreamDoors): Hono<Env> {
  return new Hono<Env>()
    .get('/rooms/:roomId/changes', async (request) => {
      const caller = await callerOf(request, doors.chat)
      const cursor = validate(ask.poll, await payloadOf(request, ask.poll))
      return request.json(await poll(doors, caller, cursor, request.env.outgoing))
    })
    .get('/rooms/:roomId/events', async (request) => {
      const { incoming, outgoing } = request.env
      const caller = await callerOf(request, doors.chat)
      const resumed = cursorIn(request.req.header('last-event-id'))
      const wanted = validate(ask.stream, { ...(await payloadOf(request, ask.stream)), ...resumed })
      if (incoming.method === 'HEAD') throw new ChatError('invalid', 'A stream takes a GET.')
      await new EventStream(doors, caller, outgoing, wanted).open()
      return RESPONSE_ALREADY_SENT
    })
    .get('/ws', () => {
      throw new ChatError('invalid', 'This address takes a WebSocket upgrade.')
    })
}
