import { randomUUID } from 'node:crypto'
import pg from 'pg'
import { inject, onTestFinished } from 'vitest'

/** The shared PostgreSQL, in the run of the tests that is on it. */
export const postgres = inject('postgres')

export async function sql(url, text, values) {
  const client = new pg.Client(url)
  await client.connect()
  return (await client.query(text, values).finally(() => client.end())).rows
}

export async function newDatabase(options = '') {
  const name = `test_${randomUUID().replaceAll('-', '')}`
  await sql(postgres, `create database ${name} ${options}`)
  onTestFinished(() => sql(postgres, `drop database ${name} with (force)`))
  return postgres.replace(/postgres$/, name)
}

/** The same in a schema, which is many times quicker to make. */
export async function newSchema() {
  const name = `test_${randomUUID().replaceAll('-', '')}`
  await sql(postgres, `create schema ${name}`)
  return `${postgres}?options=-csearch_path%3D${name},public`
}

export async function historyIn(url) {
  return (await sql(url, 'select data from messages where not deleted order by room_id, seq')).map(
    ({ data }) => data,
  )
}

export async function textIn(url) {
  const tables = await sql(
    url,
    `select tablename from pg_tables where schemaname = current_schema()`,
  )
  const rows = await sql(
    url,
    tables.map(({ tablename }) => `select t::text from ${tablename} t`).join(' union all '),
  )
  return rows.map(({ t }) => t).join('\n')
}
