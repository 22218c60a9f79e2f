/// <reference lib="dom" />
import { chromium, type Page } from '@playwright/test'
import { launchOptions } from '../../playwright.config.ts'
import { parlorFolder } from '../support/folders.ts'
import { gather } from '../support/member.ts'
import { round, type Finding, type Scenario } from '../support/report.ts'
import { withServer } from '../support/servers.ts'

function scriptKilobytes(page: Page): Promise<number> {
  return page.evaluate(() =>
    (performance.getEntriesByType('resource') as PerformanceResourceTiming[])
      .filter(({ name }) => name.endsWith('.js'))
      .reduce((sum, { encodedBodySize }) => sum + encodedBodySize / 1000, 0),
  )
}

/** Scrolls up until the seeded message `number` has been shown, and returns the most elements seen. */
function scrollBackTo(page: Page, number: number): Promise<number> {
  return page.evaluate(async (wanted) => {
    const list = document.querySelector('[role=log]')!
    const deadline = Date.now() + 180_000
    let most = 0
    while (!(Number(list.querySelector<HTMLElement>('.message')?.dataset.id?.slice(5)) <= wanted)) {
      if (Date.now() > deadline) throw new Error('Scrolling back did not get there.')
      list.scrollTop = 0
      await new Promise((resolve) => setTimeout(resolve, 30))
      most = Math.max(most, document.getElementsByTagName('*').length)
    }
    return most
  }, number)
}

/** Types for some seconds, and returns the durations of the tasks that took over 50 ms meanwhile. */
async function longTasksWhileTyping(page: Page): Promise<number[]> {
  const composer = page.getByLabel('Message', { exact: true })
  await composer.focus()
  await page.waitForTimeout(500)
  const durations = await page.evaluateHandle(() => {
    const found: number[] = []
    new PerformanceObserver((tasks) =>
      found.push(...tasks.getEntries().map((task) => task.duration)),
    ).observe({ type: 'longtask' })
    return found
  })
  await page.keyboard.type('Is the kiln free on Friday? '.repeat(5), { delay: 60 })
  return durations.jsonValue()
}

export const page: Scenario = async (full) => {
  const [stored, back] = [20_000, full ? 10_000 : 1500]
  return withServer('parlor', parlorFolder(stored), async ({ url }): Promise<Finding[]> => {
    const browser = await chromium.launch(launchOptions)
    const tab = await browser.newPage()
    await tab.goto(`${url}/free`)
    await tab.getByRole('button', { name: 'Chat' }).click()
    await tab.locator('.message').first().waitFor()
    await tab.waitForTimeout(1000)
    const script = await scriptKilobytes(tab)

    const talkers = await gather(url, 5)
    let sent = 0
    const talk = setInterval(() => {
      void talkers[sent % 5]!.ask('message:add', {
        roomId: 'free',
        messageText: `Busy **room**, message ${sent++}`,
      })
    }, 20)
    try {
      const elements = await scrollBackTo(tab, stored - back)
      const farBack = await longTasksWhileTyping(tab)
      await tab.locator('.jump').click()
      const atTheEnd = await longTasksWhileTyping(tab)
      const typing = (where: string, tasks: number[]): Finding => ({
        scenario: `tasks over 50 ms while typing ${where}`,
        measured:
          tasks.length > 0 ? `the longest took ${round(Math.max(...tasks))} ms` : '140 keys',
        figure: tasks.length,
        unit: 'tasks',
        atMost: 0,
      })
      return [
        {
          scenario: 'script for the first load of a room',
          measured: 'as sent, with Brotli',
          figure: script,
          unit: 'KB',
          atMost: 150,
        },
        typing(`${round(back)} messages back, at 50 new a second`, farBack),
        typing('at the end of that room', atTheEnd),
        {
          scenario: 'the largest DOM on the way back',
          measured: 'at most 400 messages',
          figure: elements,
          unit: 'elements',
        },
      ]
    } finally {
      clearInterval(talk)
      for (const talker of talkers) talker.close()
      await browser.close()
    }
  })
}
