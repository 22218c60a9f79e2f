export interface Message {
  messageId: string
  roomId: string
  userId: string
  senderName: string
  messageText: string
  /** ISO 8601. Converted history may have a date without a time. */
  createdAt: string
  /** Its place in the room. */
  seq: number
  /** The room's clock at its last change. */
  rev: number
  editedAt?: string
}

export interface Room {
  roomId: string
  name: string
  kind: 'public' | 'private' | 'direct'
}

export interface ListedRoom extends Room {
  online: number
}

export interface User {
  userId: string
  username: string
}

export interface Session {
  token: string
  user: User
}

export type Users = Record<string, { username: string; online: boolean }>

export interface UserChanges {
  roomId: string
  users: Users
}

export interface Page {
  messages: Message[]
  hasMore: boolean
  rev: number
  epoch: string
}

/** The present state of all that changed after `since`, up to `rev`. */
export interface Changes {
  roomId: string
  epoch: string
  since: number
  rev: number
  messages: Message[]
  removed: string[]
}

export interface Sync extends Changes {
  hasMore: boolean
  /** The history was replaced: `messages` is the latest page, and all else is to be dropped. */
  reset?: true
}
