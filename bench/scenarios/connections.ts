import { setTimeout as sleep } from 'node:timers/promises'
import { emptyFolder } from '../support/folders.ts'
import { gather } from '../support/member.ts'
import { inTurns, round, type Scenario } from '../support/report.ts'
import { withServer, type Kind } from '../support/servers.ts'

const KINDS: Kind[] = ['parlor', 'relay']

export const joining: Scenario = async (full) => {
  const [parlor = 0, relay = 0] = await inTurns(full ? 5 : 3, KINDS, (kind) =>
    withServer(kind, emptyFolder(), async ({ url }) => {
      const began = performance.now()
      const members = await gather(url, 1000, 1000)
      const tookMs = performance.now() - began
      for (const member of members) member.close()
      return tookMs
    }),
  )
  const measured = `${round(parlor)} ms; bare relay ${round(relay)} ms`
  return [
    {
      scenario: '1,000 people sign in and join at once',
      measured,
      figure: parlor / relay,
      unit: '×',
      atMost: 1.5,
    },
  ]
}

export const memory: Scenario = async (full) => {
  const [first, total] = [200, full ? 5000 : 2000]
  const perConnection = (kind: Kind): Promise<{ rss: number; heap: number }> =>
    withServer(kind, emptyFolder(), async (server) => {
      const members = await gather(server.url, first)
      const before = await server.memory()
      members.push(...(await gather(server.url, total - first)))
      await sleep(3000)
      const after = await server.memory()
      for (const member of members) member.close()
      const each = (part: 'rss' | 'heapUsed'): number =>
        (after[part] - before[part]) / (total - first) / 1000
      return { rss: each('rss'), heap: each('heapUsed') }
    })
  const [parlor, relay] = [await perConnection('parlor'), await perConnection('relay')]
  return (['rss', 'heap'] as const).map((part) => ({
    scenario:
      part === 'rss'
        ? `resident memory for each added connection, at ${round(total)}`
        : 'the same, live heap only',
    measured: `${round(parlor[part])} KB; bare relay ${round(relay[part])} KB`,
    figure: parlor[part] / relay[part],
    unit: '×',
    atMost: 1.5,
  }))
}
