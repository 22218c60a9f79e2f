import { readdirSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { faultyDisk } from './support/faultyDisk.ts'
import { readHistory, textOnDisk } from './support/folder.ts'
import { oldRows } from './support/history.ts'
import { startParlor } from './support/parlor.ts'

const STEPS = ['write', 'sync', 'rename', 'syncFolder']

async function start(rows = 0) {
  const control = faultyDisk()
  const files = rows ? { 'messages.json': { messages: oldRows(rows) } } : {}
  const parlor = await startParlor({ disk: control.disk, files })
  return { control, parlor, ana: await parlor.join('Ana') }
}

const stored = ({ dbDir }) => readHistory(dbDir).map((message) => message.messageText)

it('writes, flushes, renames and flushes the folder before anyone sees a message', async () => {
  const { control, parlor, ana } = await start()
  const ben = await parlor.join('Ben')
  const seenEarly = []
  let acked = false
  control.steps.length = 0
  control.before = async () =>
    seenEarly.push(...(await ben.texts()), ...ben.textsHeard(), ...(acked ? ['ack'] : []))

  await ana.say('hello').then(() => (acked = true))
  control.before = async () => undefined
  expect(control.steps).toEqual([
    'write messages.json',
    'sync messages.json',
    'rename messages.json',
    'syncFolder',
  ])
  expect(seenEarly).toEqual([])
})

describe.each(STEPS)('when %s fails', (step) => {
  it('refuses the send, goes on reading, and resumes without a restart', async () => {
    const { control, parlor, ana } = await start()
    const { messageId } = await ana.say('before')
    control.fails = (name) => name === step
    const draft = { messageId: 'retried', messageText: 'during' }

    expect(await ana.codeOf('message:add', draft)).toBe('storage_failed')
    expect(await ana.codeOf('message:remove', { messageId })).toBe('storage_failed')
    const reader = await parlor.connect(ana, 'job')
    expect([await reader.texts({ roomId: 'free' }), stored(parlor)]).toEqual([
      ['before'],
      ['before'],
    ])
    expect(readdirSync(parlor.dbDir).join()).not.toContain('tmp')

    control.fails = () => false
    expect((await ana.must('message:add', draft)).message).toMatchObject({ seq: 2, rev: 2 })
    await expect.poll(ana.textsHeard).toEqual(['before', 'during'])
    expect(stored(parlor)).toEqual(['before', 'during'])
  })

  it.each([1, 2, 3, 4])(
    'loses and doubles nothing of an archive move, from its use number %i',
    async (from) => {
      const { control, parlor, ana } = await start(999)
      const doomed = await ana.say('a secret')
      let uses = 0
      control.fails = (name) => name === step && ++uses >= from
      const accepted = (await ana.codeOf('message:add', { messageText: 'tips it over' })) === 'ok'
      await ana.codeOf('message:remove', { messageId: 'waits-for-the-move' })
      control.fails = () => false
      await ana.must('message:remove', doomed)
      await ana.say('after')

      const expected = [
        ...oldRows(999).map((row) => row.messageText),
        ...(accepted ? ['tips it over'] : []),
        'after',
      ]
      await parlor.stop()
      expect(stored(parlor)).toEqual(expected)
      expect(textOnDisk(parlor.dbDir)).not.toContain('a secret')
    },
  )
})

it('makes an archive page durable before it takes its rows out of messages.json', async () => {
  const { control, parlor, ana } = await start(1000)
  await ana.say('tips it over')
  await parlor.stop()
  const from = control.steps.indexOf('write 000001.json')
  expect(control.steps.slice(from + 1, from + 5)).toEqual([
    'sync 000001.json',
    'rename 000001.json',
    'syncFolder',
    'write messages.json',
  ])
})
