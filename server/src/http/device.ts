// In order: Edge also says Chrome, Chrome also says Safari, and Android also says Linux.
const BROWSERS = { Edg: 'Edge', Firefox: 'Firefox', Chrom: 'Chrome', Safari: 'Safari' }
const SYSTEMS = ['Android', 'iPhone', 'iPad', 'Windows', 'Mac', 'Linux']

/** Enough for its owner to know a device in a list, such as "Firefox on Linux". */
export function deviceName(userAgent = ''): string {
  const [, browser] = Object.entries(BROWSERS).find(([mark]) => userAgent.includes(mark)) ?? []
  const system = SYSTEMS.find((name) => userAgent.includes(name))
  if (browser) return system ? `${browser} on ${system}` : browser
  return /^[\w.-]{1,30}/.exec(userAgent)?.[0] ?? 'Unknown device'
}
