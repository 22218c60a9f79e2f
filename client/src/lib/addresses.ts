import type { Attachment, Message } from '../../../protocol/shapes.ts'

export function roomPath(roomId: string): string {
  return `/${encodeURIComponent(roomId)}`
}

export function messagePath({ roomId, messageId }: Pick<Message, 'roomId' | 'messageId'>): string {
  return `${roomPath(roomId)}?message=${messageId}`
}

export function filePath({ fileId }: Attachment): string {
  return `/api/files/${encodeURIComponent(fileId)}`
}
