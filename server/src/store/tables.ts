import type { Room, User } from '../../../protocol/shapes.ts'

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

export interface RoomRow extends Room {
  createdAt: string
}

export interface UserRow extends User {
  createdAt: string
  sessions: { tokenHash: string; createdAt: string }[]
}

export interface MemberRow {
  roomId: string
  userId: string
}

export interface SettingRow {
  name: string
  value: string
}

export function memberKey({ roomId, userId }: MemberRow): string {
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
