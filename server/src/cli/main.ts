#!/usr/bin/env node
import { parseArgs } from 'node:util'
import { Problem } from '../problem.ts'
import { flagOf, readSettings, SETTINGS } from '../settings.ts'
import { serve } from './serve.ts'

function readFlags(): Record<string, unknown> {
  const flags = Object.values(SETTINGS).map((setting) => [flagOf(setting), { type: 'string' }])
  try {
    const options = { ...Object.fromEntries(flags), help: { type: 'boolean', short: 'h' } }
    return parseArgs({ options }).values
  } catch (error) {
    const [reason] = (error as Error).message.split(/\.\s/)
    throw new Problem(`${reason}: see --help.`)
  }
}

function help(): string {
  const lines = Object.values(SETTINGS).map((setting) => {
    const fallback = 'fallback' in setting ? ` (default: ${setting.fallback})` : ''
    return `  --${flagOf(setting).padEnd(14)}${setting.variable.padEnd(14)}${setting.meaning}${fallback}`
  })
  return `Usage: parlor [flags]\n\nServes the chat. Each flag is also an environment variable.\n\n${lines.join('\n')}`
}

try {
  const flags = readFlags()
  if (flags.help) console.log(help())
  else await serve(readSettings(flags, process.env))
} catch (error) {
  console.error(error instanceof Problem ? error.message : error)
  process.exit(1)
}
