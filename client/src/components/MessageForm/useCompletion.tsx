import { useEffect, useEffectEvent, useState } from 'react'
import { fold } from '../../../../protocol/fold.ts'
import type { User } from '../../../../protocol/shapes.ts'
import { findEmoji, type Emoji } from '../../lib/emoji.ts'
import type { Choice } from '../common/Choices.tsx'
import { personChoices } from '../common/personChoices.tsx'

const MOST = 6

/** Offers people after an `@` and emoji after a `:`. `replace` swaps the last characters before the caret. */
export function useCompletion(
  beforeCaret: string,
  people: User[],
  replace: (length: number, text: string) => void,
): Choice[] {
  const inCode = beforeCaret.split('`').length % 2 === 0
  const [, name] = (!inCode && /(?:^|[\s(])@([^\s@]*(?: [^\s@]+)?)$/.exec(beforeCaret)) || []
  const [, code, closed] = (!inCode && /(?:^|[^\w:/]):([\w+-]{2,})(:?)$/.exec(beforeCaret)) || []
  const [found, setFound] = useState<{ code: string; emoji: Emoji[] }>()

  const onFound = useEffectEvent((emoji: Emoji[]) => {
    if (code && closed && emoji[0]?.id === code) replace(code.length + 2, emoji[0].native)
    else if (code) setFound({ code, emoji })
  })
  useEffect(() => {
    let wanted = true
    if (code)
      findEmoji(code, MOST).then(
        (emoji) => wanted && onFound(emoji),
        () => undefined,
      )
    return () => void (wanted = false)
  }, [code, closed])

  if (name !== undefined) {
    const typed = fold(name)
    const matching = people.filter(({ username }) => ` ${fold(username)}`.includes(` ${typed}`))
    // A name that is typed out needs no help, and Enter should send it.
    if (matching.length === 1 && matching[0]!.username === name) return []
    return personChoices(matching.slice(0, MOST), people, ({ username }, tag) =>
      replace(name.length + 1, `@${username}${tag ? `#${tag}` : ''} `),
    )
  }
  if (!code || closed || found?.code !== code) return []
  return found.emoji.map(({ id, native }) => ({
    key: id,
    content: `${native} :${id}:`,
    choose: () => replace(code.length + 1, `${native} `),
  }))
}
