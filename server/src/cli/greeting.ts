import { networkInterfaces } from 'node:os'
import { renderUnicodeCompact } from 'uqr'
import { isLoopback, urlOf } from '../http/addresses.ts'
import type { RunningServer } from '../server.ts'
import type { Settings } from '../settings.ts'

const isEverywhere = (host: string): boolean => host === '0.0.0.0' || host === '::'

/** The address to give people, for a server with these settings. */
export function publicAddress({ publicUrl, host }: Settings, port: number): string {
  return publicUrl ?? urlOf(isEverywhere(host) ? 'localhost' : host, port)
}

function lanHosts(interfaces: ReturnType<typeof networkInterfaces>): string[] {
  return Object.entries(interfaces)
    .filter(([name]) => !/^(docker|br-|veth|virbr)/.test(name))
    .flatMap(([, addresses]) => addresses ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address }) => address)
}

/** What whoever started the server is told. */
export function greeting(
  { url, access, adminLink }: Omit<RunningServer, 'close'>,
  settings: Settings,
  interfaces = networkInterfaces,
): string {
  const { host, dbDir, publicUrl, databaseUrl, s3Url } = settings
  const port = Number(new URL(url).port || 80)
  const lines = [
    `Parlor is running at ${isEverywhere(host) ? urlOf('localhost', port) : url}`,
    databaseUrl
      ? `Data: in PostgreSQL, with uploads in ${s3Url ? 'the bucket' : dbDir}`
      : `Data folder: ${dbDir}`,
  ]
  if (publicUrl) lines.push(`Public address: ${publicUrl}`)
  else if (!isLoopback(host)) {
    const urls = (isEverywhere(host) ? lanHosts(interfaces()) : [host]).map((at) => urlOf(at, port))
    if (urls[0])
      lines.push('', `On your network: ${urls.join(', ')}`, renderUnicodeCompact(urls[0]))
    lines.push('This is plain HTTP: others on the network can read what passes, passwords too.')
  }
  if (publicUrl || !isLoopback(host)) {
    lines.push(
      access === 'open'
        ? 'Anyone who can reach it can join as a guest and read every public room. To stop that, set ACCESS=invite.'
        : 'Only people with an account or an invitation can get in.',
    )
  }
  if (adminLink) {
    const link = publicAddress(settings, port) + adminLink
    lines.push('', 'There is no admin yet. This link makes one, once:', link)
  }
  return lines.join('\n')
}
