import { isIPv6 } from 'node:net'

export function isLoopback(host: string): boolean {
  return /^((.+\.)?localhost\.?|127(\.\d+){3}|\[?::1\]?)$/i.test(host)
}

export function urlOf(host: string, port: number): string {
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}`
}
