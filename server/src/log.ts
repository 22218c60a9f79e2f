export type Fields = Record<string, unknown>

/** Whatever comes from a user goes in `fields`, where it is escaped, and never in `message`. */
export type Log = Record<'info' | 'warn' | 'error', (message: string, fields?: Fields) => void>

function line(message: string, fields?: Fields): string {
  return fields ? `${message} ${JSON.stringify(fields)}` : message
}

export const consoleLog: Log = {
  info: (message, fields) => console.log(line(message, fields)),
  warn: (message, fields) => console.warn(line(`Warning: ${message}`, fields)),
  error: (message, fields) => console.error(line(`Error: ${message}`, fields)),
}
