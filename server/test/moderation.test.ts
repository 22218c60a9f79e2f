import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { adminRequests } from '../../protocol/admin.ts'
import { oldRows } from './support/history.ts'
import { startParlor } from './support/parlor.ts'
import { connectPeer, fetchAs, logIn, upload } from './support/peer.ts'

async function community(options) {
  const parlor = await startParlor(options)
  const [admin, ana, ben] = await Promise.all([
    parlor.admin(),
    parlor.account('Ana'),
    parlor.join('Ben'),
  ])
  return { parlor, admin, ana, ben }
}

const acts = async (admin) => (await admin.must('admin:log')).acts.map(({ act }) => act)

it('keeps the namespace, every admin event and the metrics from those who are no admins', async () => {
  const { parlor, admin, ana } = await community()
  await expect(connectPeer(`${parlor.url}/admin`, ana, null)).rejects.toMatchObject({
    data: { code: 'forbidden' },
  })
  await expect(connectPeer(`${parlor.url}/admin`, {}, null)).rejects.toMatchObject({
    data: { code: 'unauthorized' },
  })
  for (const event of Object.keys(adminRequests)) {
    expect(await ana.codeOf(event, { userId: admin.userId }), event).toBe('forbidden')
  }
  await ana.say('a secret')
  expect((await fetchAs(ana, `${parlor.url}/api/metrics`)).status).toBe(403)
  const metrics = await (await fetchAs(admin, `${parlor.url}/api/metrics`)).text()
  expect(metrics).toContain('parlor_requests_total{event="message:add",outcome="ok"} 1')
  expect(metrics).toContain('parlor_connections 3')
})

it('shows who is connected and where, live, but no direct room', async () => {
  const { parlor, admin, ana, ben } = await community()
  const { room } = await ana.must('room:direct', { userId: ben.userId })
  await ana.must('room:join', room)
  await ana.say('between us', room)
  await ana.must('room:create', { name: 'Plans', kind: 'private', topic: 'Layoffs' })
  admin.log.length = 0
  await parlor.join('Cy', 'job')
  await expect.poll(() => admin.heard('admin:changes').length).toBeGreaterThan(0)
  const seen = [await admin.must('admin:connections'), await admin.must('admin:rooms')]
  expect(seen[0].connections.at(-1)).toMatchObject({
    username: 'Cy',
    rooms: ['job'],
    address: '127.0.0.1',
  })
  expect(JSON.stringify(seen)).not.toMatch(new RegExp(`${room.roomId}|Layoffs`))
  expect(await admin.codeOf('message:get', room)).toBe('not_found')
  expect(
    (await admin.must('message:search', { query: 'between', roomId: undefined })).messages,
  ).toEqual([])
})

it('kicks every connection of a person, who may come back', async () => {
  const { parlor, admin, ben } = await community()
  const otherTab = await parlor.connect(ben)
  await admin.must('admin:kick', { userId: ben.userId })
  await expect.poll(() => ben.socket.connected || otherTab.socket.connected).toBe(false)
  expect(ben.heard('session:ended')).toMatchObject([{ reason: 'kicked' }])
  expect(await (await parlor.connect(ben)).codeOf('message:get')).toBe('ok')
})

it('holds a ban over reconnects, restarts and every way in, until it is lifted', async () => {
  const { parlor, admin, ana } = await community()
  const hello = { userId: 'my-secret', username: 'Old' }
  const classic = await parlor.connect({})
  await classic.must('user:add', hello)
  const [old] = (await admin.must('admin:people', { query: 'old' })).people
  for (const { userId } of [ana, old]) await admin.must('admin:ban', { userId })
  await expect.poll(() => ana.socket.connected || classic.socket.connected).toBe(false)

  await parlor.restart()
  await expect(parlor.connect(ana)).rejects.toMatchObject({ data: { reason: 'banned' } })
  expect((await logIn(parlor.url, 'Ana')).status).toBe(403)
  expect((await fetchAs(ana, `${parlor.url}/api/rooms`)).status).toBe(403)
  const again = await parlor.connect({})
  expect(await again.codeOf('user:add', hello)).toBe('forbidden')
  await expect.poll(() => again.socket.connected).toBe(false)

  const root = await parlor.connect(admin)
  await root.must('admin:ban', { userId: ana.userId, banned: false })
  expect(await (await parlor.connect(ana)).codeOf('message:get')).toBe('ok')
  expect(await acts(root)).toEqual(['unbanned', 'banned', 'banned', 'became the first admin'])
})

it('deletes any message, also in a room that the admin cannot see, and logs no text', async () => {
  const { parlor, admin, ana, ben } = await community()
  const { room } = await ana.must('room:direct', { userId: ben.userId })
  await admin.must('message:remove', await ana.say('rude in public'))
  const hidden = await ana.say('rude in private', room)
  expect(await admin.codeOf('message:remove', hidden)).toBe('not_found')
  expect(await admin.must('admin:delete', hidden)).toEqual({ ok: true })
  expect((await parlor.stored()) + parlor.logged).not.toContain('rude')
  expect((await acts(admin)).slice(0, 2)).toEqual(['deleted a message', 'deleted a message'])
})

it('clears one room, archive and files too, and gives it a new epoch', async () => {
  const { parlor, admin, ana } = await community({
    files: { 'messages.json': { messages: oldRows(2500) } },
  })
  const { file } = (await upload(parlor.url, ana, 'free', 'a.txt', 'a')).body
  const last = await ana.say('line with a file', { fileIds: [file.fileId] })
  await ana.say('stays', { roomId: 'job' })
  const [free, job] = [
    await ana.must('message:get'),
    await ana.must('message:get', { roomId: 'job' }),
  ]

  await admin.must('admin:clear', { roomId: 'free' })
  await expect.poll(() => ana.heard('message:changes').at(-1).epoch).not.toBe(free.epoch)
  expect(await parlor.stored()).not.toContain('line ')
  expect(readdirSync(join(parlor.dbDir, 'uploads'))).toEqual([])
  await parlor.restart()
  const back = await parlor.connect(ana)
  expect(await back.must('message:sync', { since: free.rev, epoch: free.epoch })).toMatchObject({
    reset: true,
    messages: [],
  })
  expect(await back.must('message:get', { roomId: 'job' })).toEqual(job)
  expect((await back.say('anew')).seq).toBe(last.seq + 1)
})

it('removes a person with their messages, reactions, files and name', async () => {
  const { parlor, admin, ana, ben } = await community()
  const { room } = await ana.must('room:direct', { userId: ben.userId })
  await ana.say('by Ana', room)
  await ana.say('by Ana')
  await upload(parlor.url, ana, 'free', 'unsent.txt', 'by Ana')
  const kept = await ben.say('by Ben')
  await ana.must('message:react', { ...kept, emoji: '👍' })

  await admin.must('admin:erase', { userId: ana.userId })
  expect(await parlor.stored()).not.toContain('by Ana')
  expect((await ben.must('message:get')).messages).toEqual([{ ...kept, rev: expect.any(Number) }])
  expect((await ben.must('user:get')).users).not.toHaveProperty(ana.userId)
  expect((await logIn(parlor.url, 'Ana')).status).toBe(401)
  expect((await parlor.signIn('Ana')).username).toBe('Ana')
})

it('deletes what is older than the retention period, wherever it stands, and nothing else', async () => {
  const fresh = Array.from({ length: 2000 }, (_, at) => ({
    messageId: `new-${at}`,
    messageText: 'fresh',
    createdAt: new Date().toISOString(),
  }))
  const { parlor, admin, ana } = await community({
    files: {
      'messages.json': {
        messages: [...oldRows(1500), ...fresh, ...oldRows(1, { messageId: 'late' })],
      },
    },
  })
  await ana.say('recent')
  await admin.must('admin:configure', { retentionDays: 30 })
  await expect.poll(() => ana.texts({ limit: 2 })).toEqual(['fresh', 'recent'])
  expect(await parlor.history()).toHaveLength(2001)
  expect(await parlor.stored()).not.toContain('line ')
})

it('announces to those who are here and those who come later', async () => {
  const { parlor, admin, ana } = await community()
  await admin.must('admin:announce', { text: 'Down at noon' })
  await expect
    .poll(() => ana.heard('announcement:changes'))
    .toMatchObject([{ announcement: { text: 'Down at noon' } }])
  expect((await (await parlor.join('Cy')).must('announcement:get')).announcement.text).toBe(
    'Down at noon',
  )
})

it('appoints accounts as admins, and always leaves one', async () => {
  const { admin, ana, ben } = await community()
  expect(await admin.codeOf('admin:appoint', { userId: ben.userId })).toBe('forbidden')
  await admin.must('admin:appoint', { userId: ana.userId })
  expect(await ana.codeOf('room:update', { name: 'Lobby' })).toBe('ok')
  expect((await acts(admin)).slice(0, 2)).toEqual(['renamed', 'appointed'])
  expect(await ana.codeOf('admin:ban', { userId: admin.userId })).toBe('forbidden')
  expect(await ana.codeOf('admin:appoint', { userId: ana.userId, admin: false })).toBe('forbidden')
  await Promise.all([
    ana.ask('admin:appoint', { userId: admin.userId, admin: false }),
    admin.ask('admin:appoint', { userId: ana.userId, admin: false }),
  ])
  const codes = await Promise.all([ana, admin].map((peer) => peer.codeOf('admin:log')))
  expect(codes.sort()).toEqual(['forbidden', 'ok'])
})
