import type { PolicyView } from '../../../protocol/admin.ts'
import { ChatError } from '../../../protocol/errors.ts'
import type { Core } from './chat.ts'

type Stored = Partial<Omit<PolicyView, 'accessFixed'>>

const NAME = 'policy'

/** What admins have decided for the whole server. It is asked at every door, so it is kept at hand. */
export class Policy {
  #stored: Stored = {}

  constructor(private readonly core: Core) {
    core.bus.on('policy', () => void core.chores.start(() => this.load()))
  }

  get view(): PolicyView {
    const { access = 'open', retentionDays = null, announcement = null } = this.#stored
    const fixed = this.core.options.access
    return { access: fixed ?? access, accessFixed: !!fixed, retentionDays, announcement }
  }

  requireOpen(code: 'unauthorized' | 'forbidden' = 'unauthorized'): void {
    if (this.view.access === 'open') return
    const message = 'This chat is by invitation. Sign in, or ask an admin for a link.'
    throw new ChatError(code, message, { reason: 'invitation' })
  }

  async load(): Promise<void> {
    this.#take((await this.core.store.settings.get(NAME))?.value)
  }

  async change(change: Stored): Promise<void> {
    const { value } = await this.core.store.settings.update(NAME, (row) => ({
      name: NAME,
      value: JSON.stringify({ ...JSON.parse(row?.value ?? '{}'), ...change }),
    }))
    this.#take(value)
    this.core.bus.emit('policy', {})
  }

  #take(value = '{}'): void {
    const { visits, doorkeeper } = this.core
    const before = this.view
    this.#stored = JSON.parse(value) as Stored
    const { access, announcement } = this.view
    if (access !== before.access) doorkeeper.recheck()
    if (announcement?.createdAt === before.announcement?.createdAt) return
    for (const { line } of visits.all()) line.tell('announcement:changes', { announcement })
  }
}
