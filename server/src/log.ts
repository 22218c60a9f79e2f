export type Fields = Record<string, unknown>

type Level = 'info' | 'warn' | 'error'

/**
 * Whatever comes from a user goes in `fields`, where it is escaped, and never in `message`. The text
 * of a message, a token and a password go in neither.
 */
export type Log = Record<Level, (message: string, fields?: Fields) => void>

const PREFIXES = { info: '', warn: 'Warning: ', error: 'Error: ' }

/** JSON leaves some characters as they are that a terminal would act on. */
export function quote(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}

const FORMATS = {
  json: (level: Level, msg: string, fields: Fields): string =>
    quote({ time: new Date(), level, msg, ...fields }),
  text(level: Level, message: string, fields: Fields): string {
    const pairs = Object.entries(fields).filter(([, value]) => value !== undefined)
    const details = pairs.map(([name, value]) => ` ${name}=${quote(value)}`).join('')
    return `${new Date().toTimeString().slice(0, 8)} ${PREFIXES[level]}${message}${details}`
  },
}

/** Writes a line for each entry to standard error: text for a terminal, and JSON for anything else. */
export function createLog(format?: keyof typeof FORMATS): Log {
  const line = FORMATS[format ?? (process.stderr.isTTY ? 'text' : 'json')]
  const at =
    (level: Level) =>
    (message: string, fields: Fields = {}): void =>
      console.error(line(level, message, fields))
  return { info: at('info'), warn: at('warn'), error: at('error') }
}

export const silentLog: Log = { info() {}, warn() {}, error() {} }
