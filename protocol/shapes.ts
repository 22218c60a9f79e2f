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
  /** The `messageId` that it answers. The quote is looked up, so it follows edits and deletion. */
  replyTo?: string
  /** The `userId`s that its text names. */
  mentions?: string[]
  reactions?: Reaction[]
  attachments?: Attachment[]
}

export interface Reaction {
  emoji: string
  userIds: string[]
}

export interface Attachment {
  fileId: string
  name: string
  /** What the server found it to be. Anything but an image, audio or video is `application/octet-stream`. */
  type: string
  size: number
  width?: number
  height?: number
}

export interface Room {
  roomId: string
  name: string
  kind: 'public' | 'private' | 'direct'
  topic?: string
  archived?: true
  createdBy?: string
  /** In a direct room, the other person, whose name is the room's. */
  userId?: string
}

/** A room as one of its members stands in it. */
export interface InboxRoom extends Room {
  lastSeq: number
  readSeq: number
  /** Unread messages of others, counted up to 1,000. */
  unread: number
  /** Those of them that name this person. In a direct room, all. */
  mentions: number
  muted: boolean
  /** The latest of those, for a notification. */
  alert?: Pick<Message, 'messageId' | 'seq' | 'senderName' | 'messageText'>
}

export interface InboxChanges {
  rooms: InboxRoom[]
  /** Rooms that this person is no longer in. */
  left: string[]
}

/** How far each person has got in a room, as `seq`s, by userId. */
export type Receipts = Record<string, { delivered: number; read: number }>

/** The name of each person who is typing, by userId, or null for one who has stopped. */
export type Typists = Record<string, string | null>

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

export type Users = Record<string, { username: string; online: boolean; left?: true }>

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
