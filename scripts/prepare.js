// npm runs this before it packs, and when it installs Parlor from a git URL.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { build } from './halves.js'
import { installIfMissing } from './install.js'
import { root } from './project.js'

if (!existsSync(join(root, 'node_modules', 'vite'))) {
  // An install that leaves the build tools out is meant for a copy that is built already.
  if (existsSync(join(root, 'dist'))) process.exit(0)
  installIfMissing()
}
build({ onlyIfStale: true })
