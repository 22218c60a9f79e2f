import { setTimeout as sleep } from 'node:timers/promises'
import { emptyFolder } from '../support/folders.ts'
import { drive } from '../support/load.ts'
import { gather, signIn } from '../support/member.ts'
import { meter, TRANSPORTS, type Reader } from '../support/readers.ts'
import { round, type Scenario } from '../support/report.ts'
import { withServer } from '../support/servers.ts'

/** One reader for each transport, each behind a meter of its own, and one sender at a time. */
export const transports: Scenario = (full) =>
  withServer('parlor', emptyFolder(), async ({ url }) => {
    const senders = await gather(url, 1)
    await drive(senders, { perSecond: 500, count: 600 })
    const measured = []
    for (const [name, follow] of Object.entries(TRANSPORTS)) {
      const reader: Reader = { onEvent: () => undefined }
      const line = await meter(url)
      await follow(line.url, await signIn(url, name), reader)
      await sleep(300)
      const [before, count] = [line.bytes(), full ? 60 : 20]
      const { median } = await drive([reader], { perSecond: 7, count }, senders)
      measured.push({ name, line, median, each: (line.bytes() - before) / count })
    }

    await sleep(1500)
    const [quiet, seconds] = [measured.map(({ line }) => line.bytes()), full ? 60 : 30]
    await sleep(seconds * 1000)
    const idle = measured.map(({ line }, at) => ((line.bytes() - quiet[at]!) * 60) / seconds)
    for (const { line } of measured) line.close()
    senders[0]!.close()
    const base = measured[0]!.median
    return measured.map(({ name, median, each }, at) => ({
      scenario: `median delay over ${name}, against Socket.IO`,
      measured: `${round(median)} ms; ${round(each)} bytes a message; ${round(idle[at]!)} an idle minute`,
      figure: median / base,
      unit: '×',
    }))
  })
