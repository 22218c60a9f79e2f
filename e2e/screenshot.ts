// Takes the README's picture from a real server, with a made-up conversation.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { chromium } from '@playwright/test'
import { launchOptions } from '../playwright.config.ts'
import { connectPeer, signIn } from '../server/test/support/peer.ts'
import { spawnParlor } from '../server/test/support/process.ts'

const folder = mkdtempSync(join(tmpdir(), 'parlor-'))
const parlor = spawnParlor(['--db-dir', folder])
const url = await parlor.url
const [ana, kofi, mei, lena] = await Promise.all(
  ['Ana', 'Kofi', 'Mei', 'Lena'].map(async (name) => connectPeer(url, await signIn(url, name))),
)
lena.socket.close()
await kofi.say('Morning! Is the kiln free on Friday?')
await mei.say('After lunch, yes. The glaze tests come out at noon.')
await mei.say('The new celadon looks promising 🌿')
await ana.say('Then I will bring the big bowls. Room for six?')
await kofi.say('Plenty. I only have mugs this week ☕')
await ana.say('Perfect, see you there 🔥')

const browser = await chromium.launch(launchOptions)
const page = await browser.newPage({
  viewport: { width: 1120, height: 620 },
  deviceScaleFactor: 1.5,
})
const { token, userId, username } = ana
await page.addInitScript(
  (identity) => localStorage.setItem('parlor.identity', JSON.stringify(identity)),
  { token, userId, username },
)
await page.waitForTimeout(5500)
await page.goto(`${url}/free`, { waitUntil: 'networkidle' })
await page.screenshot({ path: 'docs/screenshot.png' })

await browser.close()
await parlor.kill()
rmSync(folder, { recursive: true })
