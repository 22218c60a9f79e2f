import { createHash } from 'node:crypto'
import { toName } from '../../../protocol/names.ts'
import type { Room, User } from '../../../protocol/shapes.ts'
import type { Archive } from './archive.ts'
import { record, records, words, type Loose } from './blocks.ts'
import { fromMrkdwn, type Names } from './markup.ts'

export interface Conversation {
  id: string
  kind: Room['kind']
  name: string
  topic?: string
  archived: boolean
  createdAt: string
  members: User[]
  /** Its day files. */
  paths: string[]
}

const KINDS = { channels: 'public', groups: 'private', mpims: 'private', dms: 'direct' } as const

export const digest = (text: string): string =>
  createHash('sha256').update(text).digest('hex').slice(0, 20)

/** An id of Slack's, made safe to be part of one of ours. */
const safeId = (id: string): string => (/^[A-Z\d]{1,20}$/.test(id) ? id : digest(id))

export function timeOf(seconds: unknown): string | undefined {
  const time = new Date(Math.floor(Number(words(seconds)) * 1000))
  return time.getUTCFullYear() < 10_000 ? time.toISOString() : undefined
}

function nameIn(...sources: Loose[]): string | undefined {
  const fields = ['display_name', 'real_name', 'name', 'username']
  return fields
    .flatMap((field) => sources.map((source) => toName(words(source[field]) ?? '')))
    .find(Boolean)
}

/** Who and what an export holds, by its lists. */
export class Workspace {
  /** By Slack's id. Authors that the lists lack are added as they turn up. */
  readonly people = new Map<string, User>()
  readonly conversations: Conversation[] = []
  /** Files in folders that no list names. */
  unlisted: string[] = []
  readonly #channelNames = new Map<string, string>()

  readonly names: Names = (sign, id) =>
    sign === '@' ? this.people.get(id)?.username : this.#channelNames.get(id)

  /** `about` is what a row says of them, for one whom the lists lack. */
  person(id: string, about: Loose[] = [], bot = false): User {
    const known = this.people.get(id)
    const username =
      nameIn(...about) ?? (id === 'USLACKBOT' ? 'Slackbot' : (toName(id) ?? 'Unknown'))
    if (known?.username === id) known.username = username
    if (known) return known
    const person = { userId: `slack-${safeId(id)}`, username, ...(bot && { bot }) }
    this.people.set(id, person)
    return person
  }

  async load(archive: Archive): Promise<this> {
    for (const list of ['users.json', 'org_users.json']) {
      for (const user of records(await archive.rows(list))) {
        if (words(user.id))
          this.person(words(user.id)!, [record(user.profile), user], user.is_bot === true)
      }
    }
    const folders = new Map<string, string[]>()
    for (const path of archive.paths.filter((path) => path.includes('/')).sort()) {
      const folder = path.slice(0, path.lastIndexOf('/'))
      if (!folders.get(folder)?.push(path)) folders.set(folder, [path])
    }
    for (const [list, kind] of Object.entries(KINDS)) {
      for (const row of records(await archive.rows(`${list}.json`))) {
        const id = words(row.id) ?? words(row.name) ?? ''
        const folder =
          [words(row.name)?.normalize('NFC'), id].find((name) => name && folders.has(name)) ?? ''
        const conversation = this.#conversation(
          id,
          row,
          row.is_private === true && kind === 'public' ? 'private' : kind,
        )
        if (list === 'mpims') conversation.name = groupName(conversation.members)
        this.conversations.push({ ...conversation, paths: folders.get(folder) ?? [] })
        this.#channelNames.set(id, conversation.name)
        folders.delete(folder)
      }
    }
    this.unlisted = [...folders.values()].flat()
    return this
  }

  #conversation(id: string, row: Loose, kind: Room['kind']): Omit<Conversation, 'paths'> {
    const members = [...new Set([row.members].flat().flatMap((member) => words(member) ?? []))].map(
      (member) => this.person(member),
    )
    const about = words(record(row.topic).value) ?? words(record(row.purpose).value)
    return {
      id: safeId(id),
      kind: kind === 'direct' && (members.length === 0 || members.length > 2) ? 'private' : kind,
      name: nameIn(row) ?? groupName(members),
      topic: about && fromMrkdwn(about, this.names).toWellFormed(),
      archived: row.is_archived === true,
      createdAt: timeOf(row.created) ?? new Date().toISOString(),
      members,
    }
  }
}

const groupName = (members: User[]): string =>
  toName(members.map(({ username }) => username).join(', ')) ?? 'Unnamed'
