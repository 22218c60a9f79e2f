import { startPostgres } from './services.ts'

/** One PostgreSQL for the run, in which each test makes a database of its own. */
export default async function setUp(project) {
  const postgres = await startPostgres(['-c', 'fsync=off', '-c', 'max_connections=300'])
  project.provide('postgres', postgres.url)
  return postgres.remove
}
