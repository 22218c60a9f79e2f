import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { oldRows } from './support/history.ts'
import { startParlor } from './support/parlor.ts'

describe('sending', () => {
  it('has a message in the file, on a line of its own, by the time of the ack', async () => {
    const parlor = await startParlor()
    const ana = await parlor.join('Ana')
    const message = await ana.say('  two\nlines 🔥 ')

    expect(message).toMatchObject({
      senderName: 'Ana',
      messageText: '  two\nlines 🔥 ',
      seq: 1,
      rev: 1,
    })
    expect(await parlor.history()).toEqual([message])
    if (parlor.databaseUrl) return
    const lines = readFileSync(join(parlor.dbDir, 'messages.json'), 'utf8').split('\n')
    expect(lines).toContain(JSON.stringify(message))
  })

  it('reaches everyone in the room and nobody in another', async () => {
    const parlor = await startParlor()
    const [ana, ben, cy] = await Promise.all([
      parlor.join('Ana'),
      parlor.join('Ben'),
      parlor.join('Cy', 'job'),
    ])
    await ana.say('for free')
    await cy.say('for job')

    await expect.poll(ben.textsHeard).toEqual(['for free'])
    await expect.poll(cy.textsHeard).toEqual(['for job'])
    expect(await cy.texts()).toEqual(['for job'])
    expect(Object.keys((await cy.must('user:get')).users)).toEqual([cy.userId])

    await ben.must('room:join', { roomId: 'job' })
    await cy.say('welcome')
    await expect.poll(ben.textsHeard).toEqual(['for free', 'welcome'])
  })

  it('keeps the order of sends that do not wait, and tells of them without a gap', async () => {
    const parlor = await startParlor()
    const ana = await parlor.join('Ana')
    const texts = Array.from({ length: 1500 }, (_, at) => `number ${at}`)
    await Promise.all(texts.map((text) => ana.say(text)))

    await expect.poll(ana.textsHeard).toEqual(texts)
    const frames = ana.heard('message:changes')
    expect(frames.map(({ since }) => since)).toEqual([
      0,
      ...frames.slice(0, -1).map(({ rev }) => rev),
    ])
    await parlor.stop()
    expect((await parlor.history()).map((message) => message.messageText)).toEqual(texts)
  })

  it('stores a message once however often it is sent, also after a restart', async () => {
    const parlor = await startParlor()
    const ana = await parlor.join('Ana')
    const [first, second] = await Promise.all(
      [1, 2].map(() => ana.say('once', { messageId: '__proto__' })),
    )
    await parlor.restart()
    const third = await (await parlor.connect(ana)).say('changed', { messageId: '__proto__' })

    expect([second, third]).toEqual([first, first])
    expect(await parlor.history()).toEqual([first])
  })

  it("refuses another person's messageId, and does not revive a deleted one", async () => {
    const parlor = await startParlor()
    const [ana, ben] = await Promise.all([parlor.join('Ana'), parlor.join('Ben')])
    const draft = { messageId: 'taken', messageText: 'hello' }
    await ana.must('message:add', draft)
    expect(await ben.codeOf('message:add', draft)).toBe('conflict')
    await ana.must('message:remove', draft)
    expect(await ana.codeOf('message:add', draft)).toBe('not_found')
    expect(await ben.codeOf('message:add', draft)).toBe('conflict')
  })

  it('ignores a forged sender, time and place', async () => {
    const parlor = await startParlor()
    const [ana, ben] = await Promise.all([parlor.join('Ana'), parlor.join('Ben')])
    const forged = { userId: ana.userId, senderName: 'Ana', createdAt: '1999-01-01', seq: 99 }
    const message = await ben.say('it is me, Ana', forged)
    expect(message).toMatchObject({ userId: ben.userId, senderName: 'Ben', seq: 1 })
    expect(message.createdAt).not.toBe(forged.createdAt)
  })

  it('counts the length of a text in code points, and keeps the file valid Unicode', async () => {
    const ana = await (await startParlor()).join('Ana')
    expect(await ana.codeOf('message:add', { messageText: '🔥'.repeat(10_000) })).toBe('ok')
    expect(await ana.codeOf('message:add', { messageText: 'x'.repeat(10_001) })).toBe('too_large')
    expect(await ana.codeOf('message:add', { messageText: ' \n' })).toBe('invalid')
    expect((await ana.say('half \ud83d')).messageText).toBe('half \ufffd')
  })
})

describe('editing and deleting', () => {
  it('is for the sender alone, in the room of the message', async () => {
    const parlor = await startParlor()
    const [ana, namesake] = await Promise.all([parlor.join('Ana'), parlor.join('Ana')])
    const { messageId } = await ana.say('mine')
    const attempt = { messageId, messageText: 'theirs', userId: ana.userId }

    for (const event of ['message:edit', 'message:remove']) {
      expect(await namesake.codeOf(event, attempt)).toBe('forbidden')
      expect(await ana.codeOf(event, { ...attempt, roomId: 'job' })).toBe('not_found')
      expect(await ana.codeOf(event, { ...attempt, messageId: 'unknown' })).toBe('not_found')
    }
    expect(await ana.texts()).toEqual(['mine'])
  })

  it('keeps an edited message in its place, with a later rev', async () => {
    const ana = await (await startParlor()).join('Ana')
    const { messageId } = await ana.say('frist')
    await ana.say('second')
    const { message } = await ana.must('message:edit', { messageId, messageText: 'first' })
    expect(message).toMatchObject({ seq: 1, rev: 3, editedAt: expect.any(String) })
    expect(await ana.texts()).toEqual(['first', 'second'])
  })

  it('takes deleted text off the disk, and never reuses its place', async () => {
    const parlor = await startParlor()
    const ana = await parlor.join('Ana')
    const { messageId } = await ana.say('a secret')
    await ana.must('message:remove', { messageId })
    expect(await ana.codeOf('message:remove', { messageId })).toBe('ok')
    expect(await parlor.stored()).not.toContain('a secret')

    await parlor.restart()
    expect(await (await parlor.connect(ana)).say('next')).toMatchObject({ seq: 2, rev: 3 })
  })
})

describe('reading', () => {
  it('pages through the history in both directions', async () => {
    const parlor = await startParlor({ files: { 'messages.json': { messages: oldRows(130) } } })
    const ana = await parlor.join('Ana')
    const span = async (range) => {
      const { messages, hasMore } = await ana.must('message:get', range)
      return [messages[0].seq, messages.at(-1).seq, hasMore]
    }
    expect(await span({})).toEqual([81, 130, true])
    expect(await span({ limit: 500 })).toEqual([31, 130, true])
    expect(await span({ before: 51 })).toEqual([1, 50, false])
    expect(await span({ after: 10, limit: 5 })).toEqual([11, 15, true])
    expect(await span({ after: 80 })).toEqual([81, 130, false])
  })

  it('syncs to the present state of all that changed, page by page', async () => {
    const ana = await (await startParlor()).join('Ana')
    const sent = await Promise.all(Array.from({ length: 250 }, (_, at) => ana.say(`text ${at}`)))
    await ana.must('message:edit', { messageId: sent[0].messageId, messageText: 'edited' })
    await ana.must('message:remove', sent[1])

    const first = await ana.must('message:sync', { since: 0 })
    const rest = await ana.must('message:sync', { since: first.rev, epoch: first.epoch })
    expect([first.hasMore, rest.hasMore, rest.rev]).toEqual([true, false, 252])
    expect(first.messages.length + rest.messages.length).toBe(249)
    expect(rest.messages.at(-1).messageText).toBe('edited')
    expect(rest.removed).toEqual([sent[1].messageId])
  })

  it('resets a client from another epoch or from the future, but not after a restart', async () => {
    const parlor = await startParlor()
    let ana = await parlor.join('Ana')
    const message = await ana.say('hello')
    const { epoch } = await ana.must('message:get')
    await parlor.restart()
    ana = await parlor.connect(ana)

    expect(await ana.must('message:sync', { since: 1, epoch })).not.toHaveProperty('reset')
    for (const cursor of [
      { since: 1, epoch: 'other' },
      { since: 2, epoch },
    ]) {
      expect(await ana.must('message:sync', cursor)).toMatchObject({
        reset: true,
        rev: 1,
        messages: [message],
      })
    }
  })
})
