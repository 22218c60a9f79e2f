const ISO =
  /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i
/** As in `Thu, 14 Jan 2021 09:00:00 GMT`, and what JavaScript's `Date` prints. */
const NAMED_MONTH_WITH_ZONE =
  /^[a-z]{3},? (\d\d? [a-z]{3}|[a-z]{3} \d\d?) \d{4} [\d:]+ (GMT|UTC|[+-]\d{4})/i
/** A plain number, or the `/Date(...)/` of Windows PowerShell. */
const TIMESTAMP = /^(?:\/Date\()?(\d{9,13}(?:\.\d+)?)(?:[+-]\d{4})?(?:\)\/)?$/

export interface ReadDate {
  iso: string
  /** It had a time but no zone, and was read as UTC. */
  zoneless?: boolean
}

/** Reads the spellings that have one meaning. `01/02/2021` has two, and gives `undefined`. */
export function readDate(value: unknown): ReadDate | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined
  const text = String(value).trim()
  const stamp = Number(TIMESTAMP.exec(text)?.[1])
  // As milliseconds, anything below 1e11 would be before 1974.
  if (stamp) return { iso: new Date(stamp < 1e11 ? stamp * 1000 : stamp).toISOString() }
  if (NAMED_MONTH_WITH_ZONE.test(text)) return exactly(text)

  const [, year, month, day, hour, minute, second = '00', fraction = '0', zone] =
    ISO.exec(text) ?? []
  if (!year || !month || !day) return undefined
  const date = `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
  // Date would turn 30 February into a day in March.
  if (!exactly(date)?.iso.startsWith(date)) return undefined
  if (!hour) return { iso: date }
  const offset = /^[+-]/.test(zone ?? '') ? zone!.replace(':', '').padEnd(5, '0') : 'Z'
  const read = exactly(`${date}T${hour.padStart(2, '0')}:${minute}:${second}.${fraction}${offset}`)
  return read && { ...read, zoneless: !zone }
}

function exactly(text: string): ReadDate | undefined {
  const time = Date.parse(text)
  return Number.isNaN(time) ? undefined : { iso: new Date(time).toISOString() }
}
