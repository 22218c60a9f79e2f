import type { IncomingHttpHeaders } from 'node:http'

/** Which pages may talk to this server: its own, and those that the settings name. */
export class Origins {
  readonly others: string[]

  constructor(corsOrigins: string[], publicUrl?: string) {
    this.others = publicUrl ? [...corsOrigins, new URL(publicUrl).origin] : corsOrigins
  }

  /** A request with no Origin is not from a page. */
  allows({ origin, host }: IncomingHttpHeaders): boolean {
    if (origin === undefined || this.others.includes(origin)) return true
    return URL.canParse(origin) && new URL(origin).host === host?.toLowerCase()
  }
}
