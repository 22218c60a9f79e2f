import type { EmojiMartData } from '@emoji-mart/data'

export interface Emoji {
  id: string
  native: string
}

let loading: Promise<EmojiMartData> | undefined

/** Fetched from our own origin on first use. */
export function emojiData(): Promise<EmojiMartData> {
  return (loading ??= import('@emoji-mart/data').then(
    (module) => module.default as unknown as EmojiMartData,
  ))
}

/** Emoji for what follows a colon: the one of that name, then names that begin so, then the rest. */
export async function findEmoji(typed: string, limit: number): Promise<Emoji[]> {
  const { emojis, aliases } = await emojiData()
  const query = typed.toLowerCase()
  const exact = Object.hasOwn(aliases, query) ? aliases[query] : query
  return Object.values(emojis)
    .map(({ id, keywords, skins }) => {
      const tests = [
        id === exact,
        id.startsWith(query),
        id.includes(query),
        keywords.some((word) => word.startsWith(query)),
      ]
      return { id: id === exact ? query : id, native: skins[0]!.native, rank: tests.indexOf(true) }
    })
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank || a.id.length - b.id.length)
    .slice(0, limit)
}
