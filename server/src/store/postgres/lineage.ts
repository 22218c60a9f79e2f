import { createHash } from 'node:crypto'
import type { Database } from './database.ts'

const TABLE = `'messages'::regclass::oid`
const CLUSTER = `(select system_identifier from pg_control_system()), left(pg_walfile_name(pg_current_wal_lsn()), 8)`

/**
 * Names this copy of the history, for every room's epoch. A restored dump makes the table anew, and a
 * failover or a recovery to an earlier time starts a new timeline, so after those clients start afresh.
 */
export class Lineage {
  name = ''
  #marks = TABLE

  constructor(private readonly database: Database) {}

  async start(): Promise<void> {
    // A hosted database may keep these functions to itself.
    const [{ allowed } = {}] = await this.database.query<{ allowed?: boolean }>(
      `select bool_and(has_function_privilege(name, 'execute')) as allowed
       from unnest(array['pg_control_system()', 'pg_walfile_name(pg_lsn)', 'pg_current_wal_lsn()']) as name`,
    )
    if (allowed) this.#marks += `, ${CLUSTER}`
    await this.refresh()
  }

  /** Says whether it has changed. */
  async refresh(): Promise<boolean> {
    const [row] = await this.database.query<{ marks: string }>(
      `select concat_ws(' ', ${this.#marks}) as marks`,
    )
    const before = this.name
    this.name = createHash('sha256').update(row!.marks).digest('base64url').slice(0, 10)
    return this.name !== before
  }
}
