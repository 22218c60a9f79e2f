import type { AccessMode } from '../../../protocol/shapes.ts'
import type { Log } from '../log.ts'
import type { Store } from '../store/store.ts'
import { Access } from './access.ts'
import { Accounts } from './accounts.ts'
import { Audit } from './admin/audit.ts'
import { Bots } from './admin/bots.ts'
import { Governance } from './admin/governance.ts'
import { Moderation } from './admin/moderation.ts'
import { Oversight } from './admin/oversight.ts'
import { Bus } from './bus.ts'
import { Chores } from './chores.ts'
import { shareStore } from './cluster.ts'
import { Doorkeeper } from './doorkeeper.ts'
import { Feed } from './feed.ts'
import { Files } from './files.ts'
import { deriver, type Derive } from './ids.ts'
import { Inbox } from './inbox.ts'
import { Limiter } from './limiter.ts'
import { Links } from './links.ts'
import { Markers } from './markers.ts'
import { Members } from './members.ts'
import { Messages } from './messages.ts'
import { Metrics } from './metrics.ts'
import { People } from './people.ts'
import { Policy } from './policy.ts'
import { Presence } from './presence.ts'
import { Purge } from './purge.ts'
import { Push } from './push.ts'
import { Reading } from './reading.ts'
import { Rooms } from './rooms.ts'
import { Sessions } from './sessions.ts'
import { Typing } from './typing.ts'
import { Visits } from './visit.ts'

/** Each is built with the `Core`, through which it reaches the others. */
const PARTS = {
  sessions: Sessions,
  doorkeeper: Doorkeeper,
  policy: Policy,
  people: People,
  accounts: Accounts,
  links: Links,
  rooms: Rooms,
  members: Members,
  messages: Messages,
  reading: Reading,
  markers: Markers,
  typing: Typing,
  inbox: Inbox,
  files: Files,
  push: Push,
  purge: Purge,
  audit: Audit,
  oversight: Oversight,
  moderation: Moderation,
  governance: Governance,
  bots: Bots,
  metrics: Metrics,
}

type Parts = { [Name in keyof typeof PARTS]: InstanceType<(typeof PARTS)[Name]> }

/** The rules of the chat, as every way in sees them. They know no socket, request or data file. */
export interface Chat extends Parts {
  /** The same on every server of this chat, and on no other. */
  name: string
  bus: Bus
  feed: Feed
  limiter: Limiter
  /** Saves what is saved lazily, and stops the timers. */
  close(): Promise<void>
}

/** The same, as its own parts see it. */
export interface Core extends Chat {
  store: Store
  access: Access
  presence: Presence
  visits: Visits
  chores: Chores
  options: ChatOptions
  derive: Derive
}

export interface ChatOptions {
  log: Log
  rateLimit: boolean
  uploadQuota: number
  access?: AccessMode
  publicUrl?: string
  // The rest are for tests, and are no settings.
  presenceGraceMs?: number
  typingExpiresMs?: number
  uploadExpiresMs?: number
  pushDelayMs?: number
  passwordCost?: number[]
  anyPushEndpoint?: boolean
}

const HOUR_MS = 60 * 60_000

export async function createChat(store: Store, options: ChatOptions): Promise<Chat> {
  const derive = await deriver(store)
  const [feed, bus] = [new Feed(), new Bus()]
  store.messages.onChanges((changes) => feed.messagesChanged(changes))
  const presence = new Presence(feed, bus, options.presenceGraceMs ?? 5000)
  const core: Core = {
    ...({} as Parts),
    store,
    options,
    feed,
    presence,
    bus,
    name: derive('name').toString('hex', 0, 8),
    chores: new Chores(options.log),
    access: new Access(store, () => core.policy.requireOpen()),
    visits: new Visits(presence, () => core.oversight.visitsChanged()),
    limiter: new Limiter(options.rateLimit, bus),
    derive,
    async close() {
      core.inbox.close()
      bus.close()
      await Promise.all([core.chores.stop(), core.markers.save()])
    },
  }
  for (const [name, Part] of Object.entries(PARTS)) Object.assign(core, { [name]: new Part(core) })
  await Promise.all([core.policy.load(), core.push.start(), core.files.start()])
  core.chores.repeat(HOUR_MS, () => core.purge.expire())
  shareStore(core)
  return core
}
