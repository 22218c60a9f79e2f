import { emojiNamed } from './emoji.ts'

/** The name behind an id of Slack's, where it is known. */
export type Names = (sign: '@' | '#', id: string) => string | undefined

const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' }

export function unescape(text: string): string {
  return text.replace(/&(amp|lt|gt);/g, (entity) => ENTITIES[entity]!)
}

export function link(label: string | undefined, url: string | undefined): string {
  if (!url || !/^(https?|mailto):/i.test(url)) return label ?? url ?? ''
  if (!label || label === url) return url
  const target = url.replace(
    /[()\s]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).padStart(2, '0')}`,
  )
  // Brackets in a label must pair up, or they would end it.
  const paired = !/[[\]]/.test(label.replace(/\[[^[\]]*\]/g, ''))
  return `[${paired ? label : label.replaceAll('[', '(').replaceAll(']', ')')}](${target})`
}

export const fence = (code: string): string => `\`\`\`\n${code.replace(/^\n|\n$/g, '')}\n\`\`\``

export const withEmoji = (text: string): string =>
  text.replace(
    /(?<![a-z\d]):([\w+-]{1,60}(?:::skin-tone-\d)?):/g,
    (whole, name: string) => emojiNamed(name) ?? whole,
  )

/** What stands between `<` and `>`: a person, a channel, a group, a date or a link. */
function reference(inner: string, names: Names, inCode: boolean): string {
  const [, sign, target = '', label] = /^([@#!]?)([^|]*)(?:\|([^]*))?$/.exec(inner)!
  if (sign === '@' || sign === '#') return sign + (names(sign, target) ?? (label || target))
  if (sign === '!')
    return /^(here|channel|everyone)$/.test(target)
      ? `@${target}`
      : (label ?? `@${target.split('^').at(-1)}`)
  if (!/^[a-z][\w+.-]*:\S/i.test(target)) return `<${inner}>`
  return inCode ? (label ?? target) : link(label, target)
}

/** Slack's mark counts only at the edges of words, and within one line. */
const emphasis = (mark: string): RegExp =>
  new RegExp(
    `(?<![\\p{L}\\p{N}${mark}])${mark}(?!\\s)([^${mark}\\n]+)(?<!\\s)${mark}(?![\\p{L}\\p{N}${mark}])`,
    'gu',
  )
const [BOLD, STRUCK] = [emphasis('\\*'), emphasis('~')]

const LITERAL = /```([^]+?)```|`[^`\n]+`|<([^<>\n]+)>|https?:\/\/[^\s<*]+/g
const REFERENCE = /<([^<>\n]+)>/g

/** Slack's mrkdwn as Parlor's Markdown. */
export function fromMrkdwn(source: string, names: Names): string {
  // Code and links are set aside behind NUL, so that emphasis can span them and cannot reach into them.
  const kept: string[] = []
  const inCode = (code: string): string =>
    code.replace(REFERENCE, (_, inner: string) => reference(inner, names, true))
  const text = source
    .replaceAll('\0', '')
    .replace(LITERAL, (whole, block?: string, inner?: string, at = 0, all = '') => {
      if (block !== undefined) {
        const broken = (next: string | undefined): string => (next && next !== '\n' ? '\n' : '')
        kept.push(broken(all[at - 1]) + fence(inCode(block)) + broken(all[at + whole.length]))
      } else kept.push(inner === undefined ? inCode(whole) : reference(inner, names, false))
      return `\0${kept.length - 1}\0`
    })
  const marked = withEmoji(text.replace(BOLD, '**$1**').replace(STRUCK, '~~$1~~'))
    // In Markdown a quote runs on until a blank line.
    .replace(/^((?:&gt;|>).*\n)(?!&gt;|>|\n|$)/gm, '$1\n')
  return unescape(
    marked
      .split('\0')
      .map((part, at) => (at % 2 ? kept[Number(part)] : part))
      .join(''),
  )
}
