import { once } from 'node:events'
import { get } from 'node:http'
import { describe, expect, it } from 'vitest'
import { follower, openWebSocket, TRANSPORT_NAMES } from './support/feeds.ts'
import { startParlor } from './support/parlor.ts'
import { fetchAs } from './support/peer.ts'

const many = (peer, count, text = 'filler') =>
  Promise.all(Array.from({ length: count }, () => peer.say(text)))

describe.each(TRANSPORT_NAMES)('over %s', (transport) => {
  async function setUp() {
    const parlor = await startParlor()
    const [ana, ben] = [await parlor.join('Ana'), await parlor.signIn('Ben')]
    return { parlor, ana, ben }
  }

  it('every kind of change arrives, in order', async () => {
    const { parlor, ana, ben } = await setUp()
    const feed = await follower(transport, ben).start(parlor.url)
    const [first, second] = await many(ana, 60, 'line one\n\ndata: 会議')
    await ana.must('message:edit', { ...first, messageText: 'edited' })
    await ana.must('message:react', { ...first, emoji: '👍' })
    await ana.must('message:remove', second)
    await expect
      .poll(feed.messages)
      .toEqual((await ana.must('message:get', { limit: 100 })).messages)
    expect(feed.revs).toEqual([...new Set(feed.revs)].sort((a, b) => a - b))
    expect(feed.gaps).toEqual([])
  })

  it('a reader resumes after a break and a restart, with no gap', async () => {
    const { parlor, ana, ben } = await setUp()
    const feed = await follower(transport, ben).start(parlor.url)
    const doomed = await ana.say('doomed')
    await expect.poll(feed.texts).toEqual(['doomed'])
    feed.stop()
    const missed = await many(ana, 450)
    await ana.must('message:remove', doomed)
    await feed.start(parlor.url)
    await expect.poll(feed.messages).toEqual(missed)

    await parlor.restart()
    // The restart may fall between two short polls.
    if (transport === 'polling') feed.stop()
    await expect.poll(() => feed.open).toBe(false)
    missed.push(await (await parlor.connect(ana)).say('after the restart'))
    await feed.start(parlor.url)
    await expect.poll(feed.messages).toEqual(missed)
    expect(feed.gaps).toEqual([])
  })

  it('a history that is cleared is dropped', async () => {
    const { parlor, ana, ben } = await setUp()
    const [admin, feed] = [await parlor.admin(), await follower(transport, ben).start(parlor.url)]
    await ana.say('old')
    await admin.must('admin:clear', { roomId: 'free' })
    await ana.say('new')
    await expect.poll(feed.texts).toEqual(['new'])
  })

  it('an outsider is refused, and so is someone who is removed or banned', async () => {
    const { parlor, ana, ben } = await setUp()
    const { room } = await ana.must('room:create', { name: 'Plans', kind: 'private' })
    const member = { roomId: room.roomId, userId: ben.userId }
    const feed = follower(transport, ben, room.roomId)
    await expect(feed.start(parlor.url)).rejects.toMatchObject({ code: 'not_found' })
    await expect(follower(transport, { token: 'wrong' }).start(parlor.url)).rejects.toMatchObject({
      code: 'unauthorized',
    })

    await ana.must('member:add', member)
    await feed.start(parlor.url)
    await ana.say('for members', room)
    await expect.poll(feed.texts).toEqual(['for members'])
    await ana.must('member:remove', member)
    await ana.say('not for Ben', room)
    // A socket carries other rooms too, and stays.
    if (!transport.includes('Socket')) await expect.poll(() => feed.open).toBe(false)

    const open = await follower(transport, ben).start(parlor.url)
    await (await parlor.admin()).must('admin:ban', { userId: ben.userId })
    await expect.poll(() => open.open).toBe(false)
    await expect(open.start(parlor.url)).rejects.toMatchObject({ code: 'forbidden' })
    expect(feed.texts()).toEqual(['for members'])
  })

  it('nothing is held for a reader that has gone', async () => {
    const { parlor, ben } = await setUp()
    const admin = await parlor.admin()
    const held = async () => (await admin.must('admin:connections')).total - 2
    const feeds = await Promise.all([1, 2, 3].map(() => follower(transport, ben).start(parlor.url)))
    await expect.poll(held).toBe(transport === 'polling' ? 0 : 3)
    for (const feed of feeds) feed.stop()
    await expect.poll(held).toBe(0)
  })
})

const QUICK = { heartbeat: { pingInterval: 100, pingTimeout: 20_000 } }

it('holds a long poll for as long as asked, and then answers that nothing changed', async () => {
  const parlor = await startParlor()
  const began = Date.now()
  const response = await fetchAs(
    await parlor.signIn('Ana'),
    `${parlor.url}/api/rooms/free/changes?since=0&epoch=&wait=0.3`,
  )
  expect(await response.json()).toMatchObject({ since: 0, rev: 0, messages: [], hasMore: false })
  expect(Date.now() - began).toBeGreaterThanOrEqual(290)
})

it('starts a stream from now, with an id, heartbeats and no proxy buffering, and drops a stalled one', async () => {
  const parlor = await startParlor(QUICK)
  const [ana, admin] = [await parlor.join('Ana'), await parlor.admin()]
  await ana.say('earlier')
  const headers = { authorization: `Bearer ${ana.token}` }
  const [stream] = await once(get(`${parlor.url}/api/rooms/free/events`, { headers }), 'response')
  let text = ''
  stream.on('data', (piece) => (text += piece)).on('error', () => undefined)
  expect(stream.headers['x-accel-buffering']).toBe('no')
  await expect.poll(() => text).toMatch(/^retry: \d+\nid: 1\.[\w-]+\n\n:\n\n/)
  expect(text).not.toContain('earlier')

  stream.pause()
  const streams = async () =>
    (await admin.must('admin:connections')).connections.filter(({ transport }) =>
      /Events/.test(transport),
    )
  for (let rounds = 0; rounds < 60 && (await streams()).length > 0; rounds++)
    await many(ana, 20, '会'.repeat(10_000))
  await expect.poll(streams).toEqual([])
})

it('answers any frame on a plain WebSocket, and drops one that has vanished', async () => {
  const parlor = await startParlor(QUICK)
  const ana = await parlor.signIn('Ana')
  await expect(
    openWebSocket(parlor.url, ana, { origin: 'https://other.example.org' }),
  ).rejects.toMatchObject({ code: 'forbidden' })
  const silent = await openWebSocket(parlor.url, ana, { autoPong: false })
  await once(silent.socket, 'close')

  await parlor.stop()
  const { socket, ask, answerTo } = await openWebSocket(
    (await startParlor({ dbDir: parlor.dbDir, databaseUrl: parlor.databaseUrl })).url,
    ana,
  )
  for (const frame of ['not json', 'null', '[]', '{"id":{},"event":7}', Buffer.from([0xff])]) {
    socket.send(frame)
    expect(await answerTo(null)).toMatchObject({ ok: false, error: { code: 'invalid' } })
  }
  expect(await ask('message:add', { roomId: 'free', messageText: 'hi' }, 'a')).toMatchObject({
    id: 'a',
    ok: true,
    message: { senderName: 'Ana' },
  })
})

it('goes on streaming a public room to someone who leaves it', async () => {
  const parlor = await startParlor()
  const [ana, ben, admin] = [
    await parlor.join('Ana'),
    await parlor.join('Ben'),
    await parlor.admin(),
  ]
  const feed = await follower('long polling', ben).start(parlor.url)
  await expect.poll(async () => (await admin.must('admin:connections')).total).toBe(4)
  await ben.must('room:leave')
  await ana.say('still public')
  await expect.poll(feed.texts).toEqual(['still public'])
})
