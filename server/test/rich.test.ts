import { describe, expect, it } from 'vitest'
import { oldRows } from './support/history.ts'
import { startParlor } from './support/parlor.ts'

it('keeps one reaction for each person and emoji, however often it is sent', async () => {
  const parlor = await startParlor()
  const [ana, ben] = await Promise.all([parlor.join('Ana'), parlor.join('Ben')])
  const { messageId } = await ana.say('news')
  const react = async (peer, emoji, on) =>
    (await peer.must('message:react', { messageId, emoji, on })).message
  await Promise.all([react(ana, '👍'), react(ben, '👍'), react(ben, '👍')])
  expect(await react(ana, '👩🏽‍🔬')).toMatchObject({
    rev: 4,
    reactions: [{ userIds: { length: 2 } }, { emoji: '👩🏽‍🔬' }],
  })
  await react(ana, '👩🏽‍🔬', false)
  expect((await react(ana, '👍', false)).reactions).toEqual([
    { emoji: '👍', userIds: [ben.userId] },
  ])
  for (const emoji of ['a', '1', '👍👍', '<b>', '']) {
    expect(await ana.codeOf('message:react', { messageId, emoji })).toBe('invalid')
  }
})

it('leaves nothing of a deleted message in a reply, a search or a file', async () => {
  const parlor = await startParlor()
  const ana = await parlor.join('Ana')
  const { messageId } = await ana.say('a secret')
  expect((await ana.say('indeed', { replyTo: messageId })).replyTo).toBe(messageId)
  await ana.must('message:remove', { messageId })
  expect((await ana.must('message:find', { messageIds: [messageId] })).messages).toEqual([])
  expect((await ana.must('message:search', { query: 'secret' })).messages).toEqual([])
  expect(await parlor.stored()).not.toContain('a secret')
})

it('keeps a foreign field that has the name of one of ours out of the way', async () => {
  const messages = oldRows(1, { reactions: { like: 3 } })
  const ana = await (await startParlor({ files: { 'messages.json': { messages } } })).join('Ana')
  const { message } = await ana.must('message:react', { messageId: 'old-1', emoji: '👍' })
  expect(message).toMatchObject({ reactionsOriginal: { like: 3 }, reactions: [{ emoji: '👍' }] })
})

describe('search', () => {
  const found = async (peer, query, roomId) =>
    (await peer.ask('message:search', { query, roomId })).messages.map(
      (message) => message.messageText,
    )

  it.each([
    ['cafe', 'Café first'],
    ['CAFÉ', 'cafe\u0301 again'],
    ['depl', 'we deploy today'],
    ['会議', '明日の会議は'],
    ['ПРИВ', 'привет'],
    ['strasse', 'Straße'],
    ['istanbul', 'İstanbul'],
    ['οδος', 'ΟΔΌΣ'],
    ['ｶﾞｽ', 'ガス'],
    ['회의', '내일 회의는'],
    ['kiln (a+', 'a.* (a+) in the kiln'],
  ])('finds %s in %s', async (query, text) => {
    const ana = await (await startParlor()).join('Ana')
    await Promise.all([text, 'something else'].map((messageText) => ana.say(messageText)))
    expect(await found(ana, query)).toEqual([text])
  })

  it('gives the newest first, over all rooms or one, and lets messages through meanwhile', async () => {
    const parlor = await startParlor({ files: { 'messages.json': { messages: oldRows(30_000) } } })
    const ana = await parlor.join('Ana')
    await ana.say('line 12345 again', { roomId: 'job' })
    expect(await found(ana, '12345')).toEqual(['line 12345 again', 'line 12345'])
    expect(await found(ana, '12345', 'free')).toEqual(['line 12345'])
    expect(await found(ana, 'line')).toHaveLength(50)

    const order = []
    await Promise.all([
      found(ana, 'nowhere').then(() => order.push('search')),
      ana.texts().then(() => order.push('page')),
    ])
    // PostgreSQL answers from an index, and may well be first.
    if (!parlor.databaseUrl) expect(order).toEqual(['page', 'search'])
  })
})
