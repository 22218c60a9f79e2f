import sharp from 'sharp'
import { upload } from '../server/test/support/peer.ts'
import { composer, expect, message, say, test } from './support/fixtures.ts'

const picture = () =>
  sharp({ create: { width: 900, height: 600, channels: 3, background: 'teal' } })
    .png()
    .toBuffer()
const send = (page) => page.getByRole('button', { name: 'Send', exact: true }).click()
const tray = (page) => page.getByRole('list', { name: 'Attached files' }).getByRole('listitem')

test('a picture opens large, a document keeps its name, and a page never runs', async ({
  enter,
}) => {
  const [ana, ben] = [await enter('Ana'), await enter('Ben')]
  const choosing = ana.waitForEvent('filechooser')
  await ana.getByRole('button', { name: 'Attach files' }).click()
  await (
    await choosing
  ).setFiles([
    { name: 'bowl.png', mimeType: 'image/png', buffer: await picture() },
    { name: 'отчёт 1.pdf', mimeType: 'application/pdf', buffer: Buffer.from('%PDF-1.4') },
    {
      name: 'page.html',
      mimeType: 'text/html',
      buffer: Buffer.from('<script>localStorage.ran = 1</script>'),
    },
  ])
  await send(ana)

  await ben.getByRole('button', { name: 'bowl.png' }).click()
  await expect(ben.getByRole('dialog').getByRole('img')).toHaveJSProperty('naturalWidth', 900)
  await ben.keyboard.press('Escape')
  const [download] = await Promise.all([
    ben.waitForEvent('download'),
    ben.getByRole('link', { name: 'отчёт' }).click(),
  ])
  expect(download.suggestedFilename()).toBe('отчёт 1.pdf')
  const href = await ben.getByRole('link', { name: 'page.html' }).getAttribute('href')
  await Promise.all([ben.waitForEvent('download'), ben.evaluate((to) => location.assign(to), href)])
  expect(await ben.evaluate(() => localStorage.ran)).toBeUndefined()
})

test('files are pasted and dropped, cells are pasted as text, and an upload can be cancelled', async ({
  enter,
}) => {
  const page = await enter('Ana', { permissions: ['clipboard-read', 'clipboard-write'] })
  const paste = async (text) => {
    await page.evaluate(
      async ([bytes, cells]) => {
        const image = new Blob([new Uint8Array(bytes)], { type: 'image/png' })
        await navigator.clipboard.write([
          new ClipboardItem({ 'image/png': image, ...(cells && { 'text/plain': cells }) }),
        ])
      },
      [[...(await picture())], text],
    )
    await composer(page).press('Control+v')
  }
  await paste('a\tb')
  await expect(composer(page)).toHaveValue('a\tb')
  await expect(tray(page)).toHaveCount(0)
  await paste()
  await expect(tray(page).locator('img')).toBeVisible()

  await page.route('**/files?*', () => undefined)
  const dataTransfer = await page.evaluateHandle(() => {
    const dropped = new DataTransfer()
    dropped.items.add(new File(['slow'], 'slow.txt'))
    return dropped
  })
  await page.dispatchEvent('main', 'drop', { dataTransfer })
  await expect(page.getByRole('progressbar', { name: 'Uploading slow.txt' })).toBeVisible()
  await page.getByRole('button', { name: 'Cancel slow.txt' }).click()
  await send(page)
  await expect(page.locator('.attachments > *')).toHaveCount(1)
})

test('an image that loads late moves nothing', async ({ parlor, enter }) => {
  const page = await enter('Ana')
  let release
  const held = new Promise((resolve) => (release = resolve))
  await page.route('**/thumbnail', (route) => held.then(() => route.continue()))
  const ben = await parlor.peer('Ben')
  await say(page, 'being read')
  await message(page, 'being read').getByText('Sent').waitFor()
  const { file } = (await upload(parlor.url, ben, 'free', 'late.png', await picture())).body
  await ben.say('', { fileIds: [file.fileId] })
  await page.getByAltText('late.png').waitFor()
  const before = await message(page, 'being read').boundingBox()
  release()
  await expect(page.getByAltText('late.png')).toHaveJSProperty('naturalWidth', 720)
  expect(await message(page, 'being read').boundingBox()).toEqual(before)
})

for (const [kind, tag] of [
  ['voice', 'audio'],
  ['video', 'video'],
]) {
  test(`a ${kind} note is recorded, and plays with seeking`, async ({ enter }) => {
    const page = await enter('Ana')
    await page.getByRole('button', { name: 'Voice and video' }).click()
    await page.getByRole('button', { name: `Record a ${kind} note` }).click()
    await expect(page.getByRole('timer')).toHaveText(/0:0[2-9]/)
    await page.getByRole('button', { name: 'Stop and attach' }).click()
    await send(page)

    const player = page.getByRole('log').locator(tag)
    await expect
      .poll(() =>
        player.evaluate(({ duration, seeking }) => duration > 1 && duration < 60 && !seeking),
      )
      .toBe(true)
    const reached = await player.evaluate(
      (media) =>
        new Promise((resolve) =>
          Object.assign(media, { onseeked: () => resolve(media.currentTime), currentTime: 1 }),
        ),
    )
    expect(reached).toBeCloseTo(1)
  })
}
