import { build } from './halves.js'
import { installIfMissing } from './install.js'

installIfMissing()
build({ onlyIfStale: process.argv.includes('--if-stale') })
