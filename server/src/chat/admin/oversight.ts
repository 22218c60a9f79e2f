import { nanoid } from 'nanoid'
import type { Connected, Person } from '../../../../protocol/admin.ts'
import { LIMITS } from '../../../../protocol/limits.ts'
import { kindOfRoomId } from '../../../../protocol/names.ts'
import type { ListedRoom } from '../../../../protocol/shapes.ts'
import type { UserRow } from '../../store/tables.ts'
import { Batcher } from '../batcher.ts'
import type { Core } from '../chat.ts'
import { matching } from '../people.ts'
import { meOf } from '../sessions.ts'
import type { Visit } from '../visit.ts'

type Census = { total: number; connections: Connected[] }

const CENSUS_WITHIN_MS = 1000

const rank = ({ admin, banned, passwordHash }: UserRow): number =>
  admin ? 3 : banned ? 2 : passwordHash ? 1 : 0

/** What admins can see: connections, people and rooms, but no message and no direct room. */
export class Oversight {
  readonly #watchers = new Set<Visit>()
  readonly #nudges = new Batcher<null>({ gapMs: 500, rest: 0 }, () => {
    for (const visit of this.#watchers) {
      if (visit.ended || !visit.caller.me.admin) this.#watchers.delete(visit)
      else visit.line.tell('admin:changes', {})
    }
  })

  readonly #comings = new Batcher<null>({ gapMs: 500, rest: 0 }, () =>
    this.core.bus.emit('oversight', {}),
  )
  readonly #censuses = new Map<string, (answer: Census) => void>()

  constructor(private readonly core: Core) {
    const { bus, feed } = core
    bus.on('oversight', () => this.#nudge())
    bus.on('census', ({ id }) => bus.tellOthers('counted', { id, ...this.#here() }))
    bus.on('counted', (answer) => this.#censuses.get(answer.id)?.(answer))
    feed.listen((event, _news) => {
      if (event === 'user:changes') this.#nudge()
    })
  }

  watch(visit: Visit): void {
    this.#watchers.add(visit)
  }

  visitsChanged(): void {
    this.#comings.push('', null)
  }

  /** Of all servers that answer in time. */
  async connections(): Promise<Census> {
    const { bus } = this.core
    const [id, answers] = [nanoid(), [this.#here()]]
    if (bus.peers > 0) {
      await new Promise<void>((resolve) => {
        this.#censuses.set(id, (answer) => answers.push(answer) > bus.peers && resolve())
        setTimeout(resolve, CENSUS_WITHIN_MS).unref()
        bus.tellOthers('census', { id })
      })
      this.#censuses.delete(id)
    }
    const connections = answers
      .flatMap((answer) => answer.connections)
      .sort((a, b) => a.since.localeCompare(b.since))
    return {
      total: answers.reduce((sum, { total }) => sum + total, 0),
      connections: connections.slice(-LIMITS.adminRows),
    }
  }

  #nudge(): void {
    if (this.#watchers.size > 0) this.#nudges.push('', null)
  }

  #here(): Census {
    const visits = this.core.visits.all().filter(({ caller }) => caller.userId)
    const connections = visits.slice(-LIMITS.adminRows).map(({ caller, line, rooms }) => {
      const { since, ...way } = line.describe()
      return {
        userId: caller.userId,
        username: caller.me.username,
        ...way,
        since: new Date(since).toISOString(),
        rooms: [...rooms].filter((roomId) => kindOfRoomId(roomId) !== 'direct'),
      }
    })
    return { total: visits.length, connections }
  }

  async people(query: string): Promise<{ total: number; people: Person[] }> {
    const users = matching(await this.core.store.users.all(), query).filter(({ bot }) => !bot)
    const people = users
      .reverse()
      .sort((a, b) => rank(b) - rank(a))
      .slice(0, LIMITS.adminRows)
      .map((user) => ({
        ...meOf(user),
        createdAt: user.createdAt,
        banned: user.banned,
        imported: user.imported,
      }))
    return { total: users.length, people }
  }

  async rooms(): Promise<ListedRoom[]> {
    const { store, presence } = this.core
    return (await store.rooms.all())
      .filter(({ kind }) => kind !== 'direct')
      .map(({ roomId, name, kind, archived }) => ({
        roomId,
        name,
        kind,
        archived,
        online: presence.online(roomId).length,
      }))
  }
}
