import { parlorFolder } from '../support/folders.ts'
import { drive } from '../support/load.ts'
import { gather } from '../support/member.ts'
import { median, round, type Scenario } from '../support/report.ts'
import { withServer } from '../support/servers.ts'

export const search: Scenario = async (full) => {
  const stored = full ? 1_000_000 : 200_000
  return withServer('parlor', parlorFolder(stored), async ({ url }) => {
    const members = await gather(url, 10)
    const time = async (query: string, expected: number): Promise<number> => {
      const began = performance.now()
      const { messages } = await members[0]!.ask<{ messages: unknown[] }>('message:search', {
        query,
      })
      if (messages.length !== expected)
        throw new Error(`"${query}" found ${messages.length} messages.`)
      return performance.now() - began
    }
    const common: number[] = []
    while (common.length < 9) common.push(await time('cafe', 50))

    const load = { perSecond: 50, count: full ? 400 : 150 }
    const calm = await drive(members, load)
    let searching = true
    const absent: number[] = []
    const searches = (async () => {
      while (searching) absent.push(await time('zeppelin', 0))
    })()
    const busy = await drive(members, load)
    searching = false
    await searches
    for (const member of members) member.close()

    return [
      {
        scenario: `search of ${round(stored)} for a common word`,
        measured: 'stops at 50 hits',
        figure: median(common),
        unit: 'ms',
        atMost: 100,
      },
      {
        scenario: 'the same for a word that is nowhere',
        measured: 'reads everything, yielding',
        figure: median(absent),
        unit: 'ms',
      },
      {
        scenario: 'median delivery during such searches',
        measured: `${round(busy.median)} ms (p99 ${round(busy.p99)}); without ${round(calm.median)} ms (p99 ${round(calm.p99)})`,
        figure: busy.median / calm.median,
        unit: '×',
      },
    ]
  })
}
