import { expect, say, test } from './support/fixtures.ts'

test('a room opens with under 150 KB of script, and fetches the emoji when asked', async ({
  enter,
}) => {
  const page = await enter('Ana')
  await say(page, 'hello')
  const scriptBytes = () =>
    page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .filter(({ name }) => name.endsWith('.js'))
        .reduce((sum, { encodedBodySize }) => sum + encodedBodySize, 0),
    )
  const atFirst = await scriptBytes()
  expect(atFirst).toBeLessThan(150_000)

  await page.getByRole('button', { name: 'Emoji', exact: true }).click()
  await expect.poll(scriptBytes).toBeGreaterThan(atFirst + 50_000)
})
