import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { personIn, redeem } from '../server/test/support/peer.ts'
import { expectAccessible } from './support/axe.ts'
import { expect, message, say, test } from './support/fixtures.ts'

test("the browser's EventSource and WebSocket get in by the cookie, and the stream resumes after a restart", async ({
  parlor,
  enter,
}) => {
  const [page, ben] = [await enter('Ana'), await parlor.peer('Ben')]
  const answer = await page.evaluate(async () => {
    const source = new EventSource('/api/rooms/free/events')
    window.heard = []
    source.addEventListener('message:changes', ({ data }) =>
      window.heard.push(...JSON.parse(data).messages.map((m) => m.messageText)),
    )
    await new Promise((resolve) => (source.onopen = resolve))
    const socket = new WebSocket(`ws://${location.host}/api/ws`)
    socket.onopen = () => socket.send(JSON.stringify({ id: 1, event: 'me:get' }))
    return new Promise((resolve) => (socket.onmessage = ({ data }) => resolve(JSON.parse(data))))
  })
  expect(answer).toMatchObject({ id: 1, ok: true, user: { username: 'Ana' } })
  await ben.say('one')
  await parlor.kill()
  await parlor.start()
  await (await parlor.peer('Cy')).say('two')
  await expect.poll(() => page.evaluate(() => window.heard)).toEqual(['one', 'two'])
})

test('an admin makes a webhook, whose messages are marked as a bot’s', async ({
  parlor,
  enter,
  visitor,
}) => {
  const [ana, root] = [await enter('Ana'), await visitor(parlor.url)]
  const admin = personIn(await redeem(parlor.url, parlor.adminLink(), 'Root'))
  await root.evaluate(
    (identity) => localStorage.setItem('parlor.identity', JSON.stringify(identity)),
    admin,
  )
  await root.goto(`${parlor.url}/-/admin/bots`)
  await root.getByLabel('Name').fill('Alerts')
  for (const name of ['Make the bot', 'New webhook', 'Make the webhook'])
    await root.getByRole('button', { name }).click()
  const url = await root.getByLabel('URL').inputValue()
  await root.getByRole('button', { name: 'Close' }).click()
  await expectAccessible(root)
  await fetch(url, { method: 'POST', body: '{"text":"*Disk* is full"}' })
  await expect(message(ana, 'Disk is full').locator('.name')).toHaveText('Alertsbot')
})

test('a room downloads as a page that reads offline', async ({ parlor, enter, browser }) => {
  const ana = await enter('Ana')
  await say(ana, '<img src=x> 明日')
  await ana.getByText('Sent').waitFor()
  await ana.getByRole('button', { name: 'Room settings' }).click()
  const [download] = await Promise.all([
    ana.waitForEvent('download'),
    ana.getByRole('link', { name: 'a web page' }).click(),
  ])
  const path = join(parlor.dbDir, download.suggestedFilename())
  await download.saveAs(path)
  await parlor.kill()
  const page = await browser.newPage({ offline: true })
  await page.goto(String(pathToFileURL(path)))
  await expect(page.getByRole('article')).toContainText('<img src=x> 明日')
  await page.close()
})
