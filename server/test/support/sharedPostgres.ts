import pg from 'pg'
import { startPostgres } from './services.ts'

/** One PostgreSQL for the run, in which each test makes a schema or database of its own. */
export default async function setUp(project) {
  const postgres = await startPostgres([
    '-c',
    'fsync=off',
    '-c',
    'max_connections=300',
    '-c',
    'full_page_writes=off',
  ])
  const client = new pg.Client(postgres.url)
  await client.connect()
  // Once for all the schemas.
  await client.query('create extension pg_trgm').finally(() => client.end())
  project.provide('postgres', postgres.url)
  return postgres.remove
}
