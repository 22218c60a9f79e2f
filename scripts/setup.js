import { installIfMissing } from './install.js'

installIfMissing()
