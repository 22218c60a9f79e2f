// @vitest-environment jsdom
import { act, renderHook, waitFor } from '@testing-library/react'
import { expect, it, onTestFinished } from 'vitest'
import { tempFolder } from '../../server/test/support/folder.ts'
import { connectPeer, signIn } from '../../server/test/support/peer.ts'
import { spawnParlor } from '../../server/test/support/process.ts'
import { useChat } from '../src/hooks/useChat.ts'
import { ClientContext } from '../src/hooks/useClient.ts'
import './support/dom.ts'
import { openTab } from './support/tab.ts'

const until = (check) => waitFor(check, { timeout: 10_000 })

async function renderChat(roomId) {
  const parlor = spawnParlor(['--db-dir', tempFolder()], { CORS_ORIGINS: location.origin })
  onTestFinished(() => parlor.kill())
  const url = await parlor.url
  const me = await signIn(url, 'Ana')
  const value = { me, client: openTab(url, me).client }
  const wrapper = ({ children }) => <ClientContext value={value}>{children}</ClientContext>
  return { url, chat: renderHook(() => useChat(roomId), { wrapper }).result }
}

it('gives a component the people and the messages, and ways to send and remove', async () => {
  const { url, chat } = await renderChat('job')
  await until(() => expect(chat.current.loaded).toBe(true))
  const ben = await connectPeer(url, await signIn(url, 'Ben'), 'job')
  await ben.say('Hello Ana')
  await until(() =>
    expect(chat.current.users[ben.userId]).toEqual({ username: 'Ben', online: true }),
  )

  act(() => chat.current.sendMessage('Hello Ben'))
  expect(chat.current.unsent).toMatchObject([{ request: { messageText: 'Hello Ben' } }])
  await until(() => expect(chat.current.messages).toHaveLength(2))
  expect(chat.current.unsent).toEqual([])

  const [theirs, mine] = chat.current.messages
  expect(await chat.current.removeMessage(theirs.messageId)).toMatchObject({ code: 'forbidden' })
  await chat.current.removeMessage(mine.messageId)
  await until(() => expect(chat.current.messages).toEqual([theirs]))
})

it('says that a room does not exist', async () => {
  const { chat } = await renderChat('nowhere')
  await until(() => expect(chat.current.refusal?.code).toBe('not_found'))
})
