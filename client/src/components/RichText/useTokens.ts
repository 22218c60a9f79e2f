import type { Token } from 'marked'
import { useEffect, useMemo, useSyncExternalStore } from 'react'
import { Observable } from '../../lib/observable.ts'

const MARKUP = /[*_~`>[<]|:\/\/|www\.|\w@\w|^\s*([-+]|\d+[.)])\s/m

const lexer = new Observable<((text: string) => Token[] | undefined) | undefined>(undefined)

/** A message as Markdown tokens. The parser is fetched for the first text that needs it. */
export function useTokens(text: string): Token[] | undefined {
  const marked = MARKUP.test(text)
  const lex = useSyncExternalStore(lexer.subscribe, () => (marked ? lexer.get() : undefined))
  useEffect(() => {
    if (marked && !lex)
      import('./lex.ts').then(
        (module) => lexer.set(module.lex),
        () => undefined,
      )
  }, [marked, lex])
  return useMemo(() => lex?.(text), [lex, text])
}
