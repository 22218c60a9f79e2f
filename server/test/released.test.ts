import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { readHistory, tempFolder } from './support/folder.ts'
import { startParlor } from './support/parlor.ts'
import { fetchAs, logIn, personIn } from './support/peer.ts'

// Written by the Parlor that first had this format. Never change it: add a folder for each new format.
const FORMAT_1 = join(import.meta.dirname, 'formats/1')

it('opens a data folder of format 1, whole and with nothing to mend', async () => {
  const dbDir = tempFolder()
  cpSync(FORMAT_1, dbDir, { recursive: true })
  const parlor = await startParlor({ dbDir })
  const ana = await parlor.connect(personIn(await logIn(parlor.url, 'Ana')))
  const { rooms } = await ana.must('inbox:get')
  expect(rooms).toMatchObject([
    { name: 'free', readSeq: 1, unread: 1, mentions: 1 },
    { name: 'Plans', kind: 'private', topic: 'Spring' },
    { name: 'Ben', kind: 'direct' },
  ])
  const pages = await Promise.all(rooms.map((room) => ana.must('message:get', room)))
  const messages = pages.flatMap((page) => page.messages)
  expect(messages).toEqual(readHistory(FORMAT_1))
  expect((await ana.must('room:direct', rooms[2])).room.roomId).toBe(rooms[2].roomId)
  expect(await ana.codeOf('message:add', { messageId: 'gone', messageText: 'x' })).toBe('not_found')
  expect(
    await (
      await fetchAs(ana, `${parlor.url}/api/files/${messages[0].attachments[0].fileId}`)
    ).text(),
  ).toBe('notes')
  expect((await ana.must('admin:bots')).bots).toMatchObject([{ keys: [{ roomId: 'job' }] }])
  expect(parlor.logged).toEqual([])
})
