import type { User } from './shapes.ts'

export function hashOf(text: string): number {
  let hash = 2166136261
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 16777619)
  return hash >>> 0
}

/** Four characters that tell a person from others of the same name, as in `Ana#k3f9`. */
export function tagOf(userId: string): string {
  return hashOf(userId).toString(36).padStart(4, '0').slice(-4)
}

export interface Mention {
  start: number
  end: number
  userIds: string[]
}

// Scripts that put no space between a name and the next word are left out.
const WORD = /[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Arabic}\p{sc=Hebrew}\p{N}_]/u
const MOST_MENTIONS = 100

/** Finds each `@name` of `people` outside code. The longest name wins; a bare one means all namesakes. */
export function findMentions(text: string, people: User[]): Mention[] {
  const spellings = new Map<string, string[]>()
  for (const { userId, username } of people) {
    const name = username.toLowerCase()
    spellings.set(name, [...(spellings.get(name) ?? []), userId])
    spellings.set(`${name}#${tagOf(userId)}`, [userId])
  }
  const lengths = [...new Set(Array.from(spellings.keys(), (name) => name.length))].sort(
    (a, b) => b - a,
  )

  const mentions: Mention[] = []
  for (const { 0: found, index: start } of text.matchAll(/```[^]*?```|`[^`\n]*`|@/g)) {
    if (found !== '@' || WORD.test(text[start - 1] ?? '')) continue
    for (const length of lengths) {
      const end = start + 1 + length
      const userIds = spellings.get(text.slice(start + 1, end).toLowerCase())
      if (!userIds || end > text.length || WORD.test(text[end] ?? '')) continue
      if (start >= (mentions.at(-1)?.end ?? 0)) mentions.push({ start, end, userIds })
      break
    }
    if (mentions.length === MOST_MENTIONS) break
  }
  return mentions
}
