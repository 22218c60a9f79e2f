import { quote } from '../log.ts'
import { Problem } from '../problem.ts'
import { openArchive } from '../slack/archive.ts'
import { Importer } from '../slack/importer.ts'
import { counted, type Call } from './command.ts'
import { readingOrEmpty, writing } from './open.ts'

function onProgress(done: number, total: number, name: string): void {
  console.error(`[${done + 1}/${total}] ${quote(name)}`)
}

export async function importSlack({ settings, args: [kind, source], flags }: Call): Promise<void> {
  if (kind !== 'slack') throw new Problem('Usage: parlor import slack <zip or folder>')
  const dryRun = flags['dry-run'] === true
  const archive = await openArchive(source!)
  const { imported, skipped, people, rooms } = await (dryRun ? readingOrEmpty : writing)(
    settings,
    (store) => new Importer(store, archive, { dryRun, onProgress }).run(),
  ).finally(archive.close)

  const left = [...skipped.values()].reduce((sum, rows) => sum + rows, 0)
  const line = (rows: number, what: string): string =>
    `${rows.toLocaleString('en').padStart(11)}  ${what}`
  console.log(`Read ${counted(imported + left, 'row')}:\n${line(imported, 'imported')}`)
  for (const [reason, rows] of skipped) console.log(line(rows, `skipped: ${reason}`))
  console.log(`New: ${counted(rooms, 'room')} and ${counted(people, 'person', 'people')}.`)
  if (dryRun) console.log('This was a dry run, and nothing was changed.')
  else if (people > 0)
    console.log('On the admin page, People has a link for each to take over their account.')
}
