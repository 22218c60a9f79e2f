import type { Message, Room } from '../../../protocol/shapes.ts'
import type { Blobs } from '../store/blobs.ts'
import { asHtml } from './html.ts'

export interface Exported {
  room: Room
  pages: AsyncIterable<Message[]>
}

async function* asJsonLines(rooms: Exported[]): AsyncGenerator<string> {
  for (const { room, pages } of rooms) {
    for await (const page of pages) {
      yield page
        .map((message) => `${JSON.stringify({ ...message, roomName: room.name })}\n`)
        .join('')
    }
  }
}

type Format = { type: string; write(rooms: Exported[], blobs: Blobs): AsyncGenerator<string> }

export const FORMATS: Record<'jsonl' | 'html', Format> = {
  jsonl: { type: 'application/jsonl; charset=utf-8', write: asJsonLines },
  html: { type: 'text/html; charset=utf-8', write: asHtml },
}
