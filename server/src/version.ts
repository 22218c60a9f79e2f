import { createRequire } from 'node:module'

export const VERSION = (
  createRequire(import.meta.url)('parlor/package.json') as { version: string }
).version
