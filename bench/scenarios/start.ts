import { parlorFolder } from '../support/folders.ts'
import { inTurns, round, type Scenario } from '../support/report.ts'
import { withServer, type Kind } from '../support/servers.ts'

export const start: Scenario = async (full) => {
  const count = full ? 1_000_000 : 200_000
  const folder = parlorFolder(count)
  const megabytes = new Map<Kind, number>()
  const [parlor = 0, floor = 0] = await inTurns<Kind>(full ? 3 : 1, ['parlor', 'hold'], (kind) =>
    withServer(kind, folder, async ({ startMs, memory }) => {
      megabytes.set(kind, (await memory()).rss / 1e6)
      return startMs
    }),
  )
  const [used, held] = [megabytes.get('parlor')!, megabytes.get('hold')!]
  return [
    {
      scenario: `time to start with ${round(count)} stored`,
      measured: `${round(parlor)} ms; just parsing ${round(floor)} ms`,
      figure: parlor / floor,
      unit: '×',
      atMost: 3,
    },
    {
      scenario: 'resident memory after that start',
      measured: `${round(used)} MB; just holding ${round(held)} MB`,
      figure: used / held,
      unit: '×',
      atMost: 2,
    },
  ]
}
