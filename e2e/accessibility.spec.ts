import { expectAccessible } from './support/axe.ts'
import { composer, message, PHONE, say, test } from './support/fixtures.ts'

test('the picker and a missing room have no serious finding', async ({ parlor, visitor }) => {
  const page = await visitor(parlor.url)
  await page.getByRole('option').first().waitFor({ state: 'attached' })
  await expectAccessible(page)
  await page.goto(`${parlor.url}/nowhere`)
  await page.getByText('Room not found').waitFor()
  await expectAccessible(page)
})

test('a room and its dialogs have none', async ({ parlor, enter }) => {
  const page = await enter('Ana')
  const ben = await parlor.peer('Ben')
  const { messageId } = await ben.say('Hello @Ana, see https://example.org\n```\ncode\n```')
  await ben.say('a reply', { replyTo: messageId })
  await ben.must('message:react', { messageId, emoji: '👍' })
  await ben.say(
    'psst',
    (
      await ben.must('room:direct', {
        userId: (await ben.must('user:search', { query: 'Ana' })).users[0].userId,
      })
    ).room,
  )
  await say(page, 'mine, with www.example.org')
  await message(page, 'mine').getByText('Sent').waitFor()
  await composer(page).fill('@')
  await expectAccessible(page)
  for (const name of ['Jump to', 'Search', 'New room', 'Room settings']) {
    await page.getByRole('button', { name }).click()
    await page.getByRole('dialog').waitFor()
    await page.keyboard.type('e')
    await page.waitForTimeout(400)
    await expectAccessible(page)
    await page.keyboard.press('Escape')
  }
})

test('a phone and its drawer have none', async ({ enter }) => {
  const page = await enter('Ana', PHONE)
  await expectAccessible(page)
  await page.getByRole('button', { name: 'Rooms', exact: true }).tap()
  await page.getByRole('dialog', { name: 'Rooms' }).waitFor()
  await expectAccessible(page)
})
