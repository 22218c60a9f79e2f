/** Lengths of text count code points. */
export const LIMITS = {
  textLength: 10_000,
  nameLength: 64,
  defaultPage: 50,
  largestPage: 100,
  syncPage: 200,
  payloadBytes: 1_000_000,
} as const

export function isLongerThan(text: string, codePoints: number): boolean {
  if (text.length <= codePoints) return false
  return text.length > codePoints * 2 || [...text].length > codePoints
}

export const TEXT_TOO_LONG = `A message can have at most ${LIMITS.textLength.toLocaleString('en')} characters.`
