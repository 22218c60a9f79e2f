import { describe, expect, it } from 'vitest'
import { startParlor } from './support/parlor.ts'
import { post } from './support/peer.ts'

describe('signing in', () => {
  it('gives a token that outlives a restart and is in no file', async () => {
    const parlor = await startParlor()
    const { status, body, headers } = await post(`${parlor.url}/api/sessions`, {
      username: ' Ana ',
    })
    expect([status, body.user.username]).toEqual([201, 'Ana'])
    expect(headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Strict/)
    expect(await parlor.stored()).not.toContain(body.token)

    await parlor.restart()
    expect((await (await parlor.connect(body)).say('back')).userId).toBe(body.user.userId)
  })

  it.each(['__proto__', '李', '👩‍🔬 Ada', "O'Neil", '<b>'])('takes the name %s', async (name) => {
    const person = await (await startParlor()).join(name)
    expect((await person.must('user:get')).users[person.userId].username).toBe(name)
  })

  it('refuses a name that is blank, invisible, reversed or no text', async () => {
    const { url } = await startParlor()
    for (const username of [
      '',
      '  ',
      '\u200b\u200d',
      '\u3164',
      '\u2800',
      '\u0301',
      'a\u202eb',
      'a\0',
      7,
      null,
    ]) {
      const { status, body } = await post(`${url}/api/sessions`, { username })
      expect([status, body.error.code]).toEqual([400, 'invalid'])
    }
  })

  it('answers a body that is not JSON with a coded error', async () => {
    const { url } = await startParlor()
    const response = await fetch(`${url}/api/sessions`, { method: 'POST', body: '{"username' })
    expect([response.status, (await response.json()).error.code]).toEqual([400, 'invalid'])
  })
})

describe('connecting', () => {
  it('never takes a bad token for a guest', async () => {
    const parlor = await startParlor()
    const { userId } = await parlor.signIn('Ana')
    for (const token of ['wrong', '', null, 5, {}, userId]) {
      await expect(parlor.connect({ token })).rejects.toMatchObject({
        data: { code: 'unauthorized' },
      })
    }
  })

  it.each(['nowhere', '__proto__', '../free'])('refuses the unknown room %s', async (roomId) => {
    const parlor = await startParlor()
    const ana = await parlor.join('Ana')
    await expect(parlor.connect(ana, roomId)).rejects.toMatchObject({ data: { code: 'not_found' } })
    expect(await ana.codeOf('room:join', { roomId })).toBe('not_found')
  })

  it.each(['websocket', 'polling'])('lets in only named origins over %s', async (transport) => {
    const parlor = await startParlor({
      corsOrigins: ['http://friend.test'],
      publicUrl: 'https://chat.test',
    })
    const ana = await parlor.signIn('Ana')
    const from = (origin) =>
      parlor.connect(ana, 'free', { transports: [transport], extraHeaders: { origin } })

    for (const origin of [parlor.url, 'http://friend.test', 'https://chat.test']) {
      expect((await from(origin)).socket.connected).toBe(true)
    }
    for (const origin of ['http://stranger.test', 'http://127.0.0.1:1', 'null']) {
      await expect(from(origin)).rejects.toThrow()
    }
  })

  it('keeps other origins from the API, and from polling through a script tag', async () => {
    const { url } = await startParlor({ corsOrigins: ['http://friend.test'] })
    const signIn = (origin) => post(`${url}/api/sessions`, { username: 'Ana' }, { origin })
    expect((await signIn('http://stranger.test')).status).toBe(403)
    const { headers } = await signIn('http://friend.test')
    expect(headers.get('access-control-allow-origin')).toBe('http://friend.test')
    expect((await fetch(`${url}/socket.io/?EIO=4&transport=polling&j=0`)).status).toBe(403)
  })
})
