import axe from 'axe-core'
import { expect } from './fixtures.ts'

/** Checks what the page shows now, in light and in dark. */
export async function expectAccessible(page) {
  await page.evaluate(axe.source)
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme })
    await expect(page.locator('html')).toHaveAttribute('data-bs-theme', colorScheme)
    await page.evaluate(() => document.getAnimations().forEach((animation) => animation.cancel()))
    const { violations } = await page.evaluate(() => window.axe.run({ preload: false }))
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical')
    expect(
      serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`)),
    ).toEqual([])
  }
}
