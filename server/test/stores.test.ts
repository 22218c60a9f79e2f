import { copyFileSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { editFile, readHistory, tempFolder } from './support/folder.ts'
import { oldRows } from './support/history.ts'
import { startParlor } from './support/parlor.ts'

const ROWS = [
  {
    messageId: '1',
    userId: '1',
    senderName: 'Noor',
    messageText: 'Who has the keys?',
    createdAt: '2020-06-30',
  },
  {
    messageId: 'x-2',
    userId: 'q9',
    senderName: 'Олег',
    messageText: 'У меня 🔑\nDéjà vu',
    createdAt: '2020-07-01T18:05:00.250Z',
  },
]
const TEXT = JSON.stringify({ messages: ROWS }, null, 2)
const utf16 = (text) => Buffer.from(text, 'utf16le')
const withRow = (fields) => ({ messages: [{ ...ROWS[0], ...fields }] })

async function open(content) {
  const parlor = await startParlor({ files: { 'messages.json': content } })
  const reader = await parlor.join('Reader')
  const shown = async (roomId = 'free') => (await reader.must('message:get', { roomId })).messages
  return { parlor, reader, shown }
}

const copiesIn = (folder, label) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(label))
    .map((name) => readFileSync(join(folder, name)))

describe('a messages.json from elsewhere', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark and CRLF', Buffer.from(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', utf16(`\ufeff${TEXT}`)],
    ['UTF-16 with no mark', utf16(TEXT)],
    ['big-endian UTF-16', utf16(`\ufeff${TEXT}`).swap16()],
  ])('opens as %s, and is first copied aside, once', async (_name, bytes) => {
    const { parlor, shown } = await open(bytes)
    expect(await shown()).toMatchObject(ROWS)
    await parlor.restart()
    expect(readHistory(parlor.dbDir)).toMatchObject(ROWS)
    expect(copiesIn(parlor.dbDir, '.original')).toEqual([bytes])
  })

  it('has its gaps filled, keeps unknown fields, and is reported', async () => {
    const { parlor, shown } = await open({
      note: 'ours',
      messages: [
        { messageText: 'only text' },
        {
          messageId: 'same',
          senderName: 'Noor',
          messageText: 'one',
          createdAt: '2020-06-30',
          mood: 'calm',
        },
        { messageId: 'same', userId: 4, messageText: 'two' },
        { messageId: 12, messageText: 42, createdAt: 1600000000000 },
        { messageId: 'not an id!', Message_Text: 'respelled' },
      ],
    })
    const messages = await shown()
    expect(messages).toMatchObject([
      { messageText: 'only text', senderName: 'Unknown', createdAt: '2020-06-30', seq: 1 },
      { messageId: 'same', mood: 'calm', userId: expect.any(String) },
      { messageText: 'two', userId: '4' },
      { messageId: '12', messageText: '42', createdAt: '2020-09-13T12:26:40.000Z' },
      { messageId: expect.stringMatching(/^[\w-]+$/), messageText: 'respelled', seq: 5 },
    ])
    expect(new Set(messages.map(({ messageId }) => messageId)).size).toBe(5)
    expect(parlor.logged.join()).toMatch(/Mended messages.json:.*repeated messageId replaced/)
    expect(JSON.parse(readFileSync(join(parlor.dbDir, 'messages.json'), 'utf8')).note).toBe('ours')
  })

  it('gets a public room for each roomId, and keeps namesakes apart', async () => {
    const rows = [{ roomId: 12 }, { roomId: 'job', userId: '2' }, {}, { roomId: 'Tea room!' }]
    const { parlor, shown } = await open({
      messages: rows.map((row, at) => ({ ...ROWS[0], messageId: at, ...row })),
    })
    const { rooms } = await (await fetch(`${parlor.url}/api/rooms`)).json()
    expect(rooms.map(({ name }) => name)).toEqual(['free', 'job', '12', 'Tea room!'])
    const senders = await Promise.all(
      rooms.map(async ({ roomId }) => (await shown(roomId)).map((m) => m.userId)),
    )
    expect(senders).toEqual([['1'], ['2'], ['1'], ['1']])
  })

  it('is spread over archive pages when it is long', async () => {
    const { parlor } = await open({ messages: oldRows(3500) })
    expect(readdirSync(join(parlor.dbDir, 'archive'))).toHaveLength(4)
    expect(readHistory(parlor.dbDir)).toMatchObject(oldRows(3500))
  })

  it.each([
    ['2020/6/30', '2020-06-30'],
    ['2020-06-30 14:05', '2020-06-30T14:05:00.000Z'],
    ['2020-06-30T16:05:00+02', '2020-06-30T14:05:00.000Z'],
    ['2020-06-30T14:05:00.0000000+00:00', '2020-06-30T14:05:00.000Z'],
    ['Tue, 30 Jun 2020 14:05:00 GMT', '2020-06-30T14:05:00.000Z'],
    ['Tue Jun 30 2020 17:05:00 GMT+0300 (Moscow Standard Time)', '2020-06-30T14:05:00.000Z'],
    ['/Date(1593525900000)/', '2020-06-30T14:05:00.000Z'],
    [1593525900, '2020-06-30T14:05:00.000Z'],
  ])('reads the date %s', async (createdAt, iso) => {
    const { shown } = await open(withRow({ createdAt }))
    expect((await shown())[0].createdAt).toBe(iso)
  })

  it.each([
    ['no bytes', '', /line 1: it is empty/],
    ['a cut', TEXT.slice(0, 95), /line 6: it is cut short/],
    ['a trailing comma', TEXT.replace('"2020-06-30"', '"2020-06-30",'), /line 8: .*trailing comma/],
    ['a comment', `// mine\n${TEXT}`, /line 1: .*comment/],
    [
      'a code page',
      Buffer.from('{"messages":[\n{"messageText":"Déjà"}]}', 'latin1'),
      /line 2: .*UTF-8/,
    ],
    [
      'a repeated key',
      '{"messages":[{"messageText":"a"}],\n"messages":[]}',
      /line 2: "messages" appears twice/,
    ],
    [
      'a number that would be rounded',
      '{"messages":[{"userId":12345678901234567891}]}',
      /in quotes/,
    ],
    ['another shape', JSON.stringify({ hall: { messages: ROWS } }), /shape, { "messages": \[/],
    [
      'a row with no text',
      JSON.stringify({ messages: [ROWS[0], { body: 'hi' }] }),
      /row 2 has no "messageText"/,
    ],
    [
      'a date with two readings',
      JSON.stringify(withRow({ createdAt: '01/02/2020' })),
      /row 1 .*01\/02\/2020/,
    ],
    [
      'a day that never was',
      JSON.stringify(withRow({ createdAt: '2021-02-30' })),
      /row 1 .*2021-02-30/,
    ],
    ['a newer format', '{"format":2,"messages":[]}', /Upgrade Parlor/],
  ])('is refused for %s, by name, and left as it is', async (_name, content, cause) => {
    const dbDir = tempFolder({ 'messages.json': content })
    const { message } = await startParlor({ dbDir }).catch((error) => error)
    expect(message).toMatch(cause)
    expect(message).toContain(join(dbDir, 'messages.json'))
    expect(readdirSync(dbDir)).toEqual(['messages.json'])
    expect(readFileSync(join(dbDir, 'messages.json'))).toEqual(Buffer.from(content))
  })
})

describe('a change by hand', () => {
  async function afterChange(change) {
    const parlor = await startParlor()
    let ana = await parlor.join('Ana')
    await ana.say('first')
    const older = join(tempFolder(), 'older.json')
    copyFileSync(join(parlor.dbDir, 'messages.json'), older)
    await ana.say('second')
    const { epoch } = await ana.must('message:get')
    await parlor.restart(() => change(parlor.dbDir, older))
    ana = await parlor.connect(ana)
    const next = await ana.say('third')
    const { reset } = await ana.must('message:sync', { since: 2, epoch })
    return { reset, texts: await ana.texts(), reused: next.seq <= 2 }
  }
  const edit = (change) => (folder) => editFile(folder, 'messages.json', change)

  it.each([
    ['a corrected text', edit((text) => text.replace('first', 'FIRST')), ['FIRST', 'second']],
    [
      'a copied line',
      edit((text) => text.replace(/.*first.*\n/, '$&$&')),
      ['first', 'first', 'second'],
    ],
    [
      'an older copy',
      (folder, older) => copyFileSync(older, join(folder, 'messages.json')),
      ['first'],
    ],
    ['a deleted file', (folder) => rmSync(join(folder, 'messages.json')), []],
  ])('shows %s after a stop, and resets open pages', async (_name, change, texts) => {
    expect(await afterChange(change)).toEqual({
      reset: true,
      texts: [...texts, 'third'],
      reused: false,
    })
  })

  it('is kept aside with a warning while the server runs', async () => {
    const parlor = await startParlor()
    const ana = await parlor.join('Ana')
    await ana.say('first')
    editFile(parlor.dbDir, 'messages.json', (text) => text.replace('first', 'by hand'))
    await ana.say('second')

    expect(copiesIn(parlor.dbDir, '.edited').join()).toContain('by hand')
    expect(parlor.logged.join()).toMatch(/edited while Parlor was running/)
    expect(readHistory(parlor.dbDir).map((m) => m.messageText)).toEqual(['first', 'second'])
  })
})
