import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { get, request } from 'node:http'
import { text } from 'node:stream/consumers'
import { expect, it, onTestFinished } from 'vitest'
import { greeting } from '../src/cli/greeting.ts'
import { readSettings } from '../src/settings.ts'
import { tempFolder } from './support/folder.ts'
import { startParlor } from './support/parlor.ts'
import { connectPeer, PASSWORD, personIn, redeem } from './support/peer.ts'
import { runParlor, spawnParlor } from './support/process.ts'

const asHost = (url, host) =>
  new Promise((resolve) =>
    get(url, { headers: { host }, agent: false }, async (response) =>
      resolve({ status: response.statusCode, body: await text(response) }),
    ),
  )

it('answers a foreign host name on loopback with a page that names PUBLIC_URL', async () => {
  const parlor = await startParlor({ publicUrl: 'https://chat.example.org' })
  const refused = await asHost(`${parlor.url}/api/rooms`, 'other.example.org')
  expect(refused).toMatchObject({ status: 403, body: expect.stringContaining('PUBLIC_URL') })
  expect(
    (await asHost(`${parlor.url}/socket.io/?EIO=4&transport=polling`, 'other.example.org')).status,
  ).toBe(403)
  for (const host of ['chat.example.org', 'localhost:8080', '[::1]:3000']) {
    expect((await asHost(`${parlor.url}/api/rooms`, host)).status).toBe(200)
  }
})

it.each([
  [[], '127.0.0.1'],
  [['loopback'], '203.0.113.9'],
])('with TRUST_PROXY %j takes a forwarded request to be from %s', async (trustProxy, address) => {
  const parlor = await startParlor({ trustProxy })
  const extraHeaders = { 'x-forwarded-for': '198.51.100.1, 203.0.113.9' }
  const admin = await parlor.connect(await parlor.admin(), null, { extraHeaders })
  expect((await admin.must('admin:connections')).connections.at(-1).address).toBe(address)
})

it('answers a request that offers HTTP/2 as any other', async () => {
  const { url } = await startParlor()
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' }
  const [response] = await once(
    request(`${url}/api/sessions`, { method: 'POST', headers }).end('{"username":"Duke"}'),
    'response',
  )
  expect(JSON.parse(await text(response)).user.username).toBe('Duke')
})

it('prints the LAN address with a QR code, and who can get in', () => {
  const interfaces = () => ({
    lo: [{ family: 'IPv4', internal: true, address: '127.0.0.1' }],
    wlan0: [{ family: 'IPv4', internal: false, address: '192.168.1.20' }],
  })
  const say = (access) =>
    greeting(
      { url: 'http://0.0.0.0:3000', access },
      readSettings({ host: '0.0.0.0' }, {}),
      interfaces,
    )
  expect(say('open')).toMatch(
    /On your network: http:\/\/192.168.1.20:3000\n[█▀▄ \n]{300,}.*\nAnyone who can reach it/,
  )
  expect(say('invite')).toContain('Only people with an account')
})

it('logs a line of JSON for each entry, with no text, token or password', async () => {
  const parlor = spawnParlor(['--db-dir', tempFolder()])
  onTestFinished(() => parlor.kill())
  const url = await parlor.url
  const link = /http\S+#\S+/.exec(parlor.output.stdout)[0]
  const root = await connectPeer(url, personIn(await redeem(url, link, 'Root "the" \u200f')))
  await root.must('admin:delete', await root.say('confidential'))
  const { stderr } = await parlor.kill('SIGTERM')
  expect(
    stderr
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toMatchObject([
    { level: 'info', msg: 'An admin acted.', adminName: root.username },
    { act: 'deleted a message', time: expect.stringMatching(/^20/) },
  ])
  for (const secret of ['confidential', root.token, PASSWORD, link.split('#')[1], '\u200f'])
    expect(stderr).not.toContain(secret)
})

it('has --help and --version, and refuses a command that it lacks', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'))
  const run = (...args) => runParlor(tempFolder(), ...args)
  expect((await run('--version')).stdout).toBe(`${version}\n`)
  expect((await run('backup', '--help')).stdout).toMatch(
    /parlor restore <file>[^]*--db-dir +DB_DIR/,
  )
  expect((await run('bakup')).stderr).toMatch(/^There is no command "bakup"/)
  expect((await run('restore')).stderr).toBe('Usage: parlor restore <file>\n')
  expect((await run('backup')).stderr).toMatch(/^There is no Parlor data/)
})
