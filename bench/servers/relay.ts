// The bare relay: one emit a message, no identity, no disk.
import { serveBaseline } from './baseline.ts'

serveBaseline((message, room) => room.emit('message', message))
