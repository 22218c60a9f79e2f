import { mkdirSync, readdirSync, readFileSync, rmSync, watch } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, it, onTestFinished } from 'vitest'
import { readHistory, tempFolder, textOnDisk } from './support/folder.ts'
import { connectPeer, signIn } from './support/peer.ts'
import { spawnParlor } from './support/process.ts'
import { seeded } from './support/random.ts'

const KILLS = process.env.npm_lifecycle_event === 'test:crash' ? 500 : 12
const SEED = Number(process.env.SEED ?? 1)
/** Each kill is followed by a check of the whole history, so a long run starts afresh now and then. */
const KILLS_PER_FOLDER = 25

/** What the server has promised. A message's `acked` is its text, or null once it is deleted. */
class Ledger {
  messages = []
  changes = 0
  #texts = 0

  constructor(random) {
    this.random = random
  }

  #text() {
    return `<${++this.#texts}>${'.'.repeat(this.random.below(20) === 0 ? 5000 : 40)}`
  }

  /** Makes one change. If the server dies first, the change stays `pending`. */
  async change(peer) {
    const roll = this.random.next()
    let message = this.messages[this.random.below(this.messages.length)]
    if (roll < 0.9 || !message?.acked || message.pending) {
      const roomId = roll < 0.45 ? 'free' : 'job'
      this.messages.push((message = { messageId: `m${this.messages.length}`, roomId }))
      message.pending = { event: 'message:add', messageText: this.#text() }
    } else if (roll < 0.95) message.pending = { event: 'message:edit', messageText: this.#text() }
    else message.pending = { event: 'message:remove', messageText: null }
    await this.send(peer, message)
  }

  async send(peer, message) {
    const { messageId, roomId, pending } = message
    await peer.must(pending.event, { messageId, roomId, messageText: pending.messageText })
    Object.assign(message, { acked: pending.messageText, pending: undefined })
    this.changes++
  }

  check(folder) {
    const rows = readHistory(folder)
    const stored = new Map(rows.map((row) => [row.messageId, row.messageText]))
    expect(stored.size, 'each message once').toBe(rows.length)
    const wrong = this.messages.filter(({ messageId, acked = null, pending }) => {
      const text = stored.get(messageId) ?? null
      return text !== acked && text !== pending?.messageText
    })
    expect(wrong, 'lost or revived').toEqual([])
    const living = new Set(rows.map((row) => /<\d+>/.exec(row.messageText)[0]))
    const traces = textOnDisk(folder).match(/<\d+>/g) ?? []
    expect(
      traces.filter((text) => !living.has(text)),
      'deleted text in any file',
    ).toEqual([])
    expect(new Set(rows.map((row) => `${row.roomId} ${row.rev}`)).size).toBe(rows.length)
  }
}

/** Resolves when a new archive page appears, which is the middle of a move. */
function nextMove(folder, signal) {
  const archive = join(folder, 'archive')
  mkdirSync(archive, { recursive: true })
  const known = readdirSync(archive)
  return new Promise((resolve) =>
    watch(
      archive,
      { signal },
      (_event, name) => name.endsWith('.json') && !known.includes(name) && resolve(),
    ),
  )
}

async function killRepeatedly(kills, random, totals) {
  const folder = tempFolder()
  const ledger = new Ledger(random)
  let person
  for (let kill = 0; ; kill++) {
    const parlor = spawnParlor(['--db-dir', folder, '--rate-limit', 'off'])
    onTestFinished(() => parlor.kill())
    const url = await parlor.url
    ledger.check(folder)
    expect(parlor.output.stdout + parlor.output.stderr).not.toMatch(/"level":/)
    if (kill === kills) {
      await parlor.kill()
      break
    }

    const peer = await connectPeer(url, (person ??= await signIn(url, 'Ana')), null)
    await Promise.all(ledger.messages.filter((m) => m.pending).map((m) => ledger.send(peer, m)))
    const load = Array.from({ length: 40 }, async () => {
      while (peer.socket.connected) await ledger.change(peer)
    }).map((worker) => worker.catch((error) => expect(error.message).toMatch(/disconnected/)))

    // A move lasts milliseconds, so chance alone would seldom hit one.
    const watching = new AbortController()
    const aimed = kill % 3 === 2
    await Promise.race([
      sleep(aimed ? 3000 : random.below(400)),
      ...(aimed ? [nextMove(folder, watching.signal)] : []),
    ])
    await parlor.kill()
    watching.abort()
    await Promise.all(load)

    for (const name of readdirSync(folder).filter((file) => file.endsWith('.json'))) {
      expect(JSON.parse(readFileSync(join(folder, name), 'utf8')).format).toBe(1)
    }
    const rows = readHistory(folder)
    if (new Set(rows.map((row) => row.messageId)).size < rows.length) totals.killsDuringMoves++
  }
  totals.changes += ledger.changes
  totals.pages += readdirSync(join(folder, 'archive')).length
  rmSync(folder, { recursive: true })
}

it(
  `keeps every acknowledged change, once, through ${KILLS} kills`,
  { timeout: KILLS * 10_000 },
  async () => {
    const random = seeded(SEED)
    const totals = { changes: 0, pages: 0, killsDuringMoves: 0 }
    for (let left = KILLS; left > 0; left -= KILLS_PER_FOLDER) {
      await killRepeatedly(Math.min(left, KILLS_PER_FOLDER), random, totals)
    }
    expect(totals.pages).toBeGreaterThan(0)
    console.log(`${KILLS} kills, seed ${SEED}:`, totals)
  },
)
