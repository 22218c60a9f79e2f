import { oldRows } from '../server/test/support/history.ts'
import { expect, message, test, texts } from './support/fixtures.ts'

test.use({ history: { messages: oldRows(600) } })

const line = (page, number) => message(page, new RegExp(`^line ${number}$`))

test('an older page loads above without moving what is being read', async ({ enter }) => {
  const page = await enter('Ana')
  await expect(line(page, 600)).toBeInViewport()
  const before = await line(page, 551).evaluate((row) => {
    row.closest('[role=log]').scrollTop = 0
    return row.querySelector('.bubble').getBoundingClientRect().y
  })
  await expect(texts(page)).toHaveCount(100)
  expect((await line(page, 551).locator('.bubble').boundingBox()).y).toBeCloseTo(before, -0.5)
})

test('new messages are followed only from the end, and the page stays bounded', async ({
  parlor,
  enter,
}) => {
  const page = await enter('Ana')
  const ben = await parlor.peer('Ben')
  await ben.say('followed')
  await expect(message(page, 'followed')).toBeInViewport()

  await expect(async () => {
    await page.getByRole('log').evaluate((list) => (list.scrollTop = 0))
    await expect(line(page, 1)).toBeInViewport({ timeout: 100 })
  }).toPass({ intervals: [20] })
  await ben.say('not followed')
  expect(await texts(page).count()).toBeLessThanOrEqual(400)
  await expect(line(page, 1)).toBeInViewport()

  await page.getByRole('button', { name: 'Jump to latest' }).click()
  await expect(message(page, 'not followed')).toBeInViewport()
})
