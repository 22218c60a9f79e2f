import { execFileSync } from 'node:child_process'
import { createWriteStream } from 'node:fs'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { ZipFile } from 'yazl'
import { emptyFolder } from '../support/folders.ts'
import { round, type Scenario } from '../support/report.ts'
import { DIST } from '../support/servers.ts'

const [CHANNELS, ROWS_A_DAY] = [10, 500]

/** A made-up export, with mentions, markup, threads and reactions. */
async function slackExport(rows: number): Promise<string> {
  const zip = new ZipFile()
  const add = (path: string, content: object[]): void =>
    zip.addBuffer(Buffer.from(JSON.stringify(content)), path)
  const users = Array.from({ length: 50 }, (_, at) => ({ id: `U${at}`, name: `person${at}` }))
  const members = users.map(({ id }) => id)
  add('users.json', users)
  add(
    'channels.json',
    Array.from({ length: CHANNELS }, (_, at) => ({ id: `C${at}`, name: `room${at}`, members })),
  )
  for (let file = 0; file < rows / ROWS_A_DAY; file++) {
    const day = 1_600_000_000 + file * 86_400
    const row = (_: unknown, at: number): object => ({
      user: `U${at % 50}`,
      ts: `${day + at}.000100`,
      text:
        at % 10
          ? `Is the *kiln* free on Friday? no${at}`
          : `<@U${at % 7}> see <https://example.org|this> :tada:`,
      ...(at % 5 === 1 && {
        thread_ts: `${day}.000100`,
        reactions: [{ name: '+1', users: ['U1'] }],
      }),
    })
    add(
      `room${file % CHANNELS}/${new Date(day * 1000).toISOString().slice(0, 10)}.json`,
      Array.from({ length: ROWS_A_DAY }, row),
    )
  }
  zip.end()
  const path = join(emptyFolder(), 'export.zip')
  await pipeline(zip.outputStream, createWriteStream(path))
  return path
}

async function secondsFor(rows: number): Promise<number> {
  const args = [join(DIST, 'server/src/cli/main.js'), 'import', 'slack', await slackExport(rows)]
  const began = performance.now()
  const summary = execFileSync(process.execPath, [...args, '--db-dir', emptyFolder()], {
    stdio: 'pipe',
  })
  if (!summary.includes(`${round(rows)}  imported`)) throw new Error(String(summary))
  return (performance.now() - began) / 1000
}

export const importing: Scenario = async (full) => {
  const rows = full ? 100_000 : 20_000
  const [small, large] = [await secondsFor(rows), await secondsFor(rows * 10)]
  return [
    {
      scenario: `importing ${round(rows * 10)} rows from Slack, against ${round(rows)}`,
      measured: `${round(large)} s; ${round(small)} s`,
      figure: large / small,
      unit: '×',
      atMost: 12,
    },
  ]
}
