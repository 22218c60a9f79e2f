import { emojiNamed } from './emoji.ts'
import { fence, fromMrkdwn, link, unescape, withEmoji, type Names } from './markup.ts'

/** Tools send all sorts, so a field of the wrong type is read as absent. */
export type Loose = Record<string, unknown>

export const record = (value: unknown): Loose =>
  typeof value === 'object' && value ? (value as Loose) : {}
export const records = (value: unknown): Loose[] => (Array.isArray(value) ? value.map(record) : [])
export const words = (value: unknown): string | undefined =>
  typeof value === 'string' || typeof value === 'number' ? String(value) || undefined : undefined

export const lines = (parts: (string | undefined)[], gap = '\n'): string =>
  parts.filter(Boolean).join(gap)
export const bold = (text: string | undefined): string | undefined =>
  text?.trim() && `**${text.trim()}**`

const STYLES = Object.entries({ code: '`', bold: '**', italic: '_', strike: '~~' })

function styled(text: string, style: Loose): string {
  const marks = STYLES.filter(([name]) => style[name])
  const core = text.trim()
  const wrapped = marks.reduce((inner, [, mark]) => mark + inner + mark, core)
  return core ? text.replace(core, () => wrapped) : text
}

/** A block of Block Kit, or any element or text object in one, as Markdown. */
export function fromBlock(block: Loose, names: Names): string {
  const of = (value: unknown): string =>
    words(value) ?? (value ? fromBlock(record(value), names) : '')
  const inside = records(block.elements).map(of)
  const text = words(block.text) ?? ''
  const named = (sign: '@' | '#', id: unknown): string => sign + (names(sign, of(id)) ?? of(id))
  switch (block.type) {
    case 'mrkdwn':
      return fromMrkdwn(text, names)
    case 'plain_text':
      return unescape(withEmoji(text))
    case 'header':
      return bold(of(block.text)) ?? ''
    case 'section':
      return lines([block.text, ...records(block.fields), block.accessory].map(of))
    case 'context':
    case 'actions':
      return lines(inside, ' · ')
    case 'button':
      return block.url ? link(of(block.text), words(block.url)) : ''
    case 'image':
    case 'video':
      return link(
        of(block.title) || words(block.alt_text),
        words(block.image_url ?? block.title_url ?? block.video_url),
      )
    case 'table':
      return lines([block.rows].flat().map((row) => records(row).map(of).join(' | ')))
    case 'rich_text_section':
      return inside.join('').replace(/\n$/, '')
    case 'rich_text_list':
      return (
        lines(
          inside.map((item, at) => `${block.style === 'ordered' ? `${at + 1}.` : '-'} ${item}`),
        ) + '\n'
      )
    case 'rich_text_quote':
      return `${inside.join('').replace(/^/gm, '> ')}\n`
    case 'rich_text_preformatted':
      return fence(inside.join(''))
    case 'text':
      return styled(text, record(block.style))
    case 'link':
      return link(words(block.text), words(block.url))
    case 'emoji':
      return emojiNamed(of(block.name)) ?? `:${of(block.name)}:`
    case 'user':
      return named('@', block.user_id)
    case 'channel':
      return named('#', block.channel_id)
    case 'usergroup':
    case 'broadcast':
      return `@${of(block.range ?? block.usergroup_id)}`
    default:
      return lines([of(block.text ?? block.fallback), ...inside])
  }
}
