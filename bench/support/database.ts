import pg from 'pg'
import { silentLog } from '../../server/src/log.ts'
import { openDatabase } from '../../server/src/store/open.ts'
import { columnsOf, INSERT } from '../../server/src/store/postgres/roomWriter.ts'
import { startPostgres } from '../../server/test/support/services.ts'
import { emptyFolder } from './folders.ts'
import { history } from './history.ts'

/** Building the indexes afterwards is many times quicker than keeping them up. */
async function fill(client: pg.Client, count: number): Promise<void> {
  const { rows: indexes } = await client.query<{ indexname: string; indexdef: string }>(
    `select indexname, indexdef from pg_indexes where tablename = 'messages' and indexname <> 'messages_pkey'`,
  )
  for (const { indexname } of indexes) await client.query(`drop index ${indexname}`)
  let writing: Promise<unknown> | undefined
  for (const page of history(count, 5000)) {
    const columns = columnsOf(page)
    await writing
    writing = client.query(INSERT, ['free', ...columns])
  }
  await writing
  await client.query(`insert into clocks (room_id, seq, rev) values ('free', $1, $1)`, [count])
  await client.query(`set maintenance_work_mem = '1GB'`)
  for (const sql of [...indexes.map(({ indexdef }) => indexdef), 'vacuum analyze', 'checkpoint'])
    await client.query(sql)
}

/** Runs `use` with a PostgreSQL of its own, with its default settings, that holds `count` messages. */
export async function withDatabase<Result>(
  count: number,
  use: (url: string, bytes: number) => Promise<Result>,
): Promise<Result> {
  const { url, remove } = await startPostgres()
  try {
    await (
      await openDatabase({ databaseUrl: url, dbDir: emptyFolder(), log: silentLog, label: '' })
    ).close()
    const client = new pg.Client(url)
    await client.connect()
    await fill(client, count)
    const { rows } = await client.query<{ size: string }>(
      'select pg_database_size(current_database()) as size',
    )
    await client.end()
    return await use(url, Number(rows[0]!.size))
  } finally {
    await remove()
  }
}
