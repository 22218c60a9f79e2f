import type { Message } from '../../protocol/shapes.ts'

const WORDS =
  'the kiln is free on Friday after lunch so bring glaze tests and we can deploy at café 明日の会議'.split(
    ' ',
  )

function row(at: number): Message {
  const words = Array.from(
    { length: 4 + (at % 13) },
    (_, n) => WORDS[(at * 7 + n * 5) % WORDS.length],
  )
  return {
    messageId: `seed-${String(at).padStart(16, '0')}`,
    roomId: 'free',
    userId: `person-${String(at % 50).padStart(5, '0')}`,
    senderName: `Person ${at % 50}`,
    messageText: `${words.join(' ')} no${at}`,
    createdAt: new Date(Date.UTC(2015, 0) + at * 30_000).toISOString(),
    seq: at + 1,
    rev: at + 1,
  }
}

/** A made-up history of the room `free`, in pages of `size`. Each text ends in a word of its own: `no0`, `no1`, ... */
export function* history(count: number, size: number): Generator<Message[]> {
  for (let from = 0; from < count; from += size) {
    yield Array.from({ length: Math.min(size, count - from) }, (_, at) => row(from + at))
  }
}
