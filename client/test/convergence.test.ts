import { expect, it } from 'vitest'
import { oldRows, readHistory } from '../../server/test/support/history.ts'
import { expectConvergence } from './support/converge.ts'

const ask = (tab, event, message, more) => {
  if (message)
    void tab.client.link.request(event, { roomId: 'free', messageId: message.messageId, ...more })
}

// Every kind of change that lasts belongs in this list.
const changes = {
  send: ({ tab, text }) => {
    tab.send(text)
    ;(tab.sent ??= []).push(text)
  },
  edit: ({ tab, own, text }) => ask(tab, 'message:edit', own, { messageText: `edited ${text}` }),
  remove: ({ tab, own }) => ask(tab, 'message:remove', own),
}

it('brings every client to the history of the server', { timeout: 120_000 }, () =>
  expectConvergence({
    changes,
    files: { 'messages.json': { messages: oldRows(120) } },
    snapshot: (tab) => tab.timeline.state.get().messages,
    afterwards({ parlor, tab }) {
      const stored = readHistory(parlor.dbDir)
      expect(tab.timeline.state.get().messages).toEqual(stored)
      const own = stored.map((row) => row.messageText).filter((text) => tab.sent?.includes(text))
      expect(own, 'in the order written, once each').toEqual(
        (tab.sent ?? []).filter((text) => own.includes(text)),
      )
    },
    seed: Number(process.env.SEED ?? 1),
    runs: Number(process.env.RUNS ?? 10),
  }),
)
