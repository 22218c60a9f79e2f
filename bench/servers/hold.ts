// The floor for starting: parse the history's files, and hold on to them.
import { readdirSync, readFileSync } from 'node:fs'

const folder = process.env.DB_DIR
const names = [
  ...readdirSync(`${folder}/archive`).map((name) => `archive/${name}`),
  'messages.json',
]
const held = names.map((name): unknown => JSON.parse(readFileSync(`${folder}/${name}`, 'utf8')))

console.log('running at nowhere')
setInterval(() => held.length, 60_000)
