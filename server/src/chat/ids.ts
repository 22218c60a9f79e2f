import { createHmac } from 'node:crypto'
import { nanoid } from 'nanoid'
import type { Store } from '../store/store.ts'
import { setting } from '../store/tables.ts'

/** Gives bytes that always follow from `text` in this chat, and do not give it away. */
export type Derive = (text: string) => Buffer

export async function deriver(store: Store): Promise<Derive> {
  const key = await setting(store, 'idKey', () => nanoid(32))
  return (text) => createHmac('sha256', key).update(text).digest()
}

/** `userIds` are in order. */
export function directRoomId(derive: Derive, userIds: string[]): string {
  return `direct-${derive(`direct ${userIds.join(' ')}`).toString('hex', 0, 10)}`
}
