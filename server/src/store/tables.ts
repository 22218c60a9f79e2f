import type { Attachment, Room, User } from '../../../protocol/shapes.ts'

/** Small records, found by key or by an index. Rows are never changed in place. */
export interface Table<Row, Index extends string = never> {
  get(key: string): Promise<Row | undefined>
  getMany(keys: string[]): Promise<Row[]>
  all(): Promise<Row[]>
  where(index: Index, value: string): Promise<Row[]>
  /** Reads and replaces a row in one step. `undefined` is no row, going in and coming out. */
  update<Next extends Row | undefined>(key: string, change: (row?: Row) => Next): Promise<Next>
}

export interface TableSpec<Row, Index extends string = never> {
  key(row: Row): string
  indexes: Record<Index, (row: Row) => string[]>
}

export interface RoomRow extends Omit<Room, 'userId'> {
  createdAt: string
  /** The two people of a direct room. */
  userIds?: string[]
}

export interface UserRow extends User {
  createdAt: string
  sessions: { tokenHash: string; createdAt: string }[]
}

interface Seat {
  roomId: string
  userId: string
}

export interface MemberRow extends Seat {
  /** What was said up to this `seq`, before they came, is not unread. */
  joinedAfter?: number
  muted?: boolean
}

export interface MarkerRow extends Seat {
  delivered: number
  read: number
}

export interface FileRow extends Attachment, Seat {
  createdAt: string
  /** The message that it was sent with, once it has been. */
  messageId?: string
}

export interface SettingRow {
  name: string
  value: string
}

export function memberKey({ roomId, userId }: Seat): string {
  return `${roomId}/${userId}`
}

function table<Row>(key: (row: Row) => string) {
  return <Index extends string = never>(
    indexes: Record<Index, (row: Row) => string[]>,
  ): TableSpec<Row, Index> => ({ key, indexes })
}

/** Every store builds its tables from this list. */
export const TABLES = {
  rooms: table<RoomRow>((room) => room.roomId)({}),
  users: table<UserRow>((user) => user.userId)({
    token: (user) => user.sessions.map((session) => session.tokenHash),
  }),
  members: table<MemberRow>(memberKey)({
    room: (member) => [member.roomId],
    user: (member) => [member.userId],
  }),
  markers: table<MarkerRow>(memberKey)({ room: (marker) => [marker.roomId] }),
  files: table<FileRow>((file) => file.fileId)({
    message: (file) => (file.messageId ? [file.messageId] : []),
  }),
  settings: table<SettingRow>((setting) => setting.name)({}),
}

export type Tables = {
  [Name in keyof typeof TABLES]: (typeof TABLES)[Name] extends TableSpec<infer Row, infer Index>
    ? Table<Row, Index>
    : never
}

/** The value of a setting, which `create` supplies the first time that it is asked for. */
export async function setting(
  { settings }: Pick<Tables, 'settings'>,
  name: string,
  create: () => string,
): Promise<string> {
  return (await settings.update(name, (row) => row ?? { name, value: create() })).value
}
