import { nanoid } from 'nanoid'
import type { Act } from '../../../../protocol/admin.ts'
import { LIMITS } from '../../../../protocol/limits.ts'
import type { User } from '../../../../protocol/shapes.ts'
import type { Core } from '../chat.ts'

/** The record of what admins have done. It names people and rooms, and never quotes a message. */
export class Audit {
  constructor(private readonly core: Core) {}

  async record({ userId, username }: User, act: string, subject?: string): Promise<void> {
    const { store, options, bus } = this.core
    const entry = { adminId: userId, adminName: username, act, subject }
    options.log.info('An admin acted.', entry)
    const row = { actId: nanoid(12), at: new Date().toISOString(), ...entry }
    await store.audit.update(row.actId, () => row)
    bus.emit('oversight', {})
  }

  async latest(): Promise<Act[]> {
    const rows = await this.core.store.audit.all()
    return rows
      .slice(-LIMITS.adminRows)
      .reverse()
      .map(({ actId, ...act }) => act)
  }
}
