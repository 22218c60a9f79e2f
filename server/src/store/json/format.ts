import { crc32 } from 'node:zlib'

export const FORMAT = 1

/** A document's top-level keys. Each array is written one row to a line. */
export type Content = Record<string, unknown>

const sealOf = (checksum: number): string =>
  `,\n"checksum": "${checksum.toString(16).padStart(8, '0')}"}\n`
const SEAL_BYTES = sealOf(0).length

/** Whether these are, to the byte, what Parlor wrote. */
export function isSealed(bytes: Buffer): boolean {
  const end = bytes.length - SEAL_BYTES
  return end > 0 && bytes.toString('latin1', end) === sealOf(crc32(bytes.subarray(0, end)))
}

function lines(rows: unknown[], follows = false): string {
  return rows.map((row, at) => (at > 0 || follows ? ',\n' : '\n') + JSON.stringify(row)).join('')
}

/** Turns a document into bytes. When rows were only appended, it serialises just the new ones. */
export class Serialiser {
  #last: { rows: unknown[]; bytes: Buffer; checksum: number } | undefined

  /** `list` is the key of the main array. */
  constructor(private readonly list: string) {}

  serialise({ [this.list]: main, ...rest }: Content): Buffer {
    const rows = main as unknown[]
    const known = this.#last?.rows.every((row, at) => row === rows[at]) ? this.#last : undefined
    const start = known?.bytes ?? Buffer.from(`{"format": ${FORMAT},\n"${this.list}": [`)
    const done = known?.rows.length ?? 0
    const added = Buffer.from(lines(rows.slice(done), done > 0))
    // zlib.crc32 forgets its running value when it is given an empty buffer.
    const before = known?.checksum ?? crc32(start)
    const checksum = added.length > 0 ? crc32(added, before) : before

    const others = Object.entries(rest).map(([key, value]) => {
      const text = Array.isArray(value) ? `[${lines(value)}\n]` : JSON.stringify(value)
      return `,\n${JSON.stringify(key)}: ${text}`
    })
    const end = Buffer.from(`\n]${others.join('')}`)
    const bytes = Buffer.concat([start, added, end, Buffer.from(sealOf(crc32(end, checksum)))])
    this.#last = { rows, bytes: bytes.subarray(0, start.length + added.length), checksum }
    return bytes
  }
}
