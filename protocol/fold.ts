// Latin, Greek and Cyrillic accents, Hebrew and Arabic vowel points. In other scripts a mark is part of the letter.
const ACCENTS = /[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670\ufe0f]/g
const LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
  '’': "'",
}
const UNSPLIT = new RegExp(`[${Object.keys(LETTERS).join('')}]`, 'g')

/** Text as a search sees it: without case, accents or width. */
export function fold(text: string): string {
  if (!/[^\s -~]/.test(text)) return text.toLowerCase()
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(ACCENTS, '')
    .replace(UNSPLIT, (letter) => LETTERS[letter]!)
    .normalize('NFC')
}

/** A text matches a query when it holds every one of these. */
export function termsOf(query: string): string[] {
  return fold(query).split(/\s+/).filter(Boolean)
}
