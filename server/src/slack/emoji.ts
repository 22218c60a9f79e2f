import { createRequire } from 'node:module'
import type { EmojiMartData } from '@emoji-mart/data'

let data: EmojiMartData | undefined

/** The emoji for a name of Slack's, such as `+1` or `wave::skin-tone-3`. A custom one has none. */
export function emojiNamed(name: string): string | undefined {
  const { emojis, aliases } = (data ??= createRequire(import.meta.url)(
    '@emoji-mart/data',
  ) as EmojiMartData)
  const [base = '', tone = '1'] = name.split('::skin-tone-')
  const id = Object.hasOwn(aliases, base) ? aliases[base]! : base
  const skins = Object.hasOwn(emojis, id) ? emojis[id]!.skins : []
  return (skins[Number(tone) - 1] ?? skins[0])?.native
}
