import { once } from 'node:events'
import { mkdirSync, rmSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { join } from 'node:path'
import { readHistory } from '../server/test/support/history.ts'
import { composer, expect, message, person, say, test, texts } from './support/fixtures.ts'

const PAST_THE_GRACE_MS = 6500

test('messages typed offline outlive a reload and arrive once each, in order', async ({
  parlor,
  enter,
}) => {
  const ana = await enter('Ana')
  await parlor.kill()
  await expect(ana.getByText('Connection lost')).toBeVisible()
  for (const text of ['one', 'two', 'three']) await say(ana, text)
  await expect(message(ana, 'three')).toContainText('Sending')

  await ana.goto('about:blank')
  await parlor.start()
  await ana.goto(`${parlor.url}/free`)
  await expect(message(ana, 'three')).toContainText('Sent')
  await expect(texts(ana)).toHaveText(['one', 'two', 'three'])
  expect(readHistory(parlor.dbDir).map((row) => row.messageText)).toEqual(['one', 'two', 'three'])
})

test('a room catches up by itself after the server is killed', async ({ parlor, enter }) => {
  const ana = await enter('Ana')
  await parlor.kill()
  await expect(ana.getByText('Connection lost')).toBeVisible()
  await parlor.start()
  await (await parlor.peer('Ben')).say('while you were out')
  await expect(texts(ana)).toHaveText(['while you were out'])
  await expect(ana.getByText('Connection lost')).toBeHidden()
})

test('a message that cannot be stored stays in place with Retry', async ({ parlor, enter }) => {
  const ana = await enter('Ana')
  const obstacle = join(parlor.dbDir, 'messages.json.parlor-tmp')
  mkdirSync(obstacle)
  await say(ana, 'keep me')
  await expect(message(ana, 'keep me')).toContainText('Failed to send')
  await ana.getByRole('button', { name: 'Retry' }).click()
  await expect(message(ana, 'keep me')).toContainText('Failed to send')
  rmSync(obstacle, { recursive: true })
  await expect(message(ana, 'keep me')).toContainText('Sent')
  expect(readHistory(parlor.dbDir)).toHaveLength(1)
})

test('a closed tab, a reload, a download and a cancelled leave keep Ana online', async ({
  parlor,
  enter,
}) => {
  const ben = await parlor.peer('Ben')
  const ana = await enter('Ana')
  const otherTab = await ana.context().newPage()
  await otherTab.goto(ana.url())
  await expect(person(otherTab, 'Ana')).toContainText('online')
  await otherTab.close()
  await ana.reload()
  await composer(ana).click()

  await ana.route('**/file.bin', (route) =>
    route.fulfill({ body: 'x', headers: { 'content-disposition': 'attachment' } }),
  )
  await Promise.all([
    ana.waitForEvent('download'),
    ana.evaluate(() => location.assign('/file.bin')),
  ])
  await ana.evaluate(() => addEventListener('beforeunload', (event) => event.preventDefault()))
  await Promise.all([
    ana.waitForEvent('dialog').then((dialog) => dialog.dismiss()),
    ana.evaluate(() => location.assign('/')),
  ])

  await ana.waitForTimeout(PAST_THE_GRACE_MS)
  const [userId] = Object.keys((await ben.must('user:get')).users).filter((id) => id !== ben.userId)
  expect(ben.statesHeard({ userId })).toEqual([true])
})

test('the chat works through a proxy that passes no WebSocket upgrade', async ({
  parlor,
  enter,
}) => {
  const proxy = createServer((incoming, outgoing) => {
    const { method, headers } = incoming
    const forward = request(parlor.url + incoming.url, { method, headers }, (answer) =>
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
    )
    incoming.pipe(forward.on('error', () => outgoing.destroy()))
  }).on('upgrade', (_request, socket) => socket.destroy())
  await once(proxy.listen(0, '127.0.0.1').unref(), 'listening')

  const ana = await enter('Ana', { url: `http://127.0.0.1:${proxy.address().port}` })
  await (await parlor.peer('Ben')).say('can you hear me?')
  await say(ana, 'yes')
  await expect(message(ana, 'yes')).toContainText('Sent')
  await expect(texts(ana)).toHaveText(['can you hear me?', 'yes'])
  proxy.close()
})

test('a token that the server has forgotten asks for the name again', async ({ parlor, enter }) => {
  const ana = await enter('Ana')
  await parlor.kill()
  await say(ana, 'not lost')
  rmSync(parlor.dbDir, { recursive: true })
  await parlor.start()
  await expect(ana.getByLabel('Name:')).toHaveValue('Ana')
  await ana.getByRole('button', { name: 'Chat' }).click()
  await expect(message(ana, 'not lost')).toContainText('Sent')
})
