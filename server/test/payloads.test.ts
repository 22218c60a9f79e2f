import fc from 'fast-check'
import { expect, it } from 'vitest'
import { adminRequests } from '../../protocol/admin.ts'
import { ERROR_STATUS } from '../../protocol/errors.ts'
import { requests } from '../../protocol/requests.ts'
import { startParlor } from './support/parlor.ts'

const events = fc.constantFrom(
  ...Object.keys({ ...requests, ...adminRequests }),
  'error',
  'constructor',
  '__proto__',
  7,
)
const anything = fc.oneof(fc.jsonValue({ maxDepth: 3 }), fc.uint8Array(), fc.constant(undefined))
const fields = [
  'messageId',
  'messageText',
  'since',
  'before',
  'limit',
  'epoch',
  'username',
  'userId',
  'name',
  'query',
  'emoji',
  'replyTo',
  'fileIds',
  'read',
]
const nearlyRight = fc.record(
  {
    roomId: fc.oneof(fc.constant('free'), fc.jsonValue()),
    ...Object.fromEntries(
      fields.map((field) => [field, fc.oneof(fc.string(), fc.nat(), fc.jsonValue())]),
    ),
  },
  { requiredKeys: ['roomId'] },
)

it.each(['signed-in', 'classic', 'privileged'])(
  'answers any payload of any event from a %s client',
  async (kind) => {
    const parlor = await startParlor()
    const peer = await parlor.connect(
      kind === 'classic'
        ? {}
        : await (kind === 'privileged' ? parlor.admin() : parlor.signIn('Ana')),
    )
    const property = fc.asyncProperty(
      events,
      fc.oneof(anything, nearlyRight),
      async (event, payload) => {
        peer.socket.emit(event, payload)
        const answer = await peer.ask(event, payload)
        if (answer.ok) return
        expect(Object.keys(ERROR_STATUS)).toContain(answer.error.code)
        expect(answer.error.message).toMatch(/^[A-Z].*\.$/s)
      },
    )
    await fc.assert(property, { seed: 1, numRuns: 600 })
    expect(parlor.logged.filter((line) => !line.startsWith('An admin acted'))).toEqual([])
  },
)

it('survives an event with more arguments than a call can hold', async () => {
  const parlor = await startParlor()
  const ana = await parlor.join('Ana')
  ana.socket.io.engine.send(`2["message:add"${',0'.repeat(400_000)}]`)
  await ana.ask('user:leave').catch(() => undefined)
  expect(await (await parlor.connect(ana)).codeOf('message:get')).toBe('ok')
})
