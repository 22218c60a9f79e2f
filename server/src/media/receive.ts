import { createWriteStream } from 'node:fs'
import type { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'

/** Streams `body` to `path`. `admit` hears of each piece first, and throws to stop it. */
export function receive(
  body: Readable,
  path: string,
  admit: (bytes: number) => void,
): Promise<void> {
  async function* pieces(): AsyncGenerator<Buffer> {
    // The body is left whole on a refusal, so that the sender can still be told why.
    for await (const piece of body.iterator({ destroyOnReturn: false })) {
      admit((piece as Buffer).length)
      yield piece as Buffer
    }
  }
  return pipeline(pieces, createWriteStream(path, { mode: 0o600 }))
}

/** A name that is safe to show and to save under: no path, no control or direction characters. */
export function tidyFileName(name: string): string {
  const last = name.split(/[/\\]/).at(-1) ?? ''
  const plain = [
    ...last
      .normalize('NFC')
      .replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '')
      .trim(),
  ]
  const short = plain.length > 200 ? [...plain.slice(0, 180), '…', ...plain.slice(-19)] : plain
  return /^\.*$/.test(short.join('')) ? 'file' : short.join('')
}
