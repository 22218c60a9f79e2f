import { Marked, type Token } from 'marked'

const never = (): undefined => undefined

// People type these without meaning markup, so they stay as typed.
const markdown = new Marked({
  breaks: true,
  tokenizer: {
    code: never,
    def: never,
    heading: never,
    hr: never,
    html: never,
    lheading: never,
    table: never,
    tag: never,
    reflink: never,
  },
})

/** Past this many marks outside code, parsing takes long enough to freeze every reader's page. */
const MOST_MARKS = 400

/** A message as Markdown tokens, or `undefined` if it is better shown as it is. */
export function lex(text: string): Token[] | undefined {
  const marks = text.replace(/^```[^]*?^```/gm, '').match(/[*_~>[]|[-+.] (?=[-+\d])/g) ?? []
  if (marks.length > MOST_MARKS) return undefined
  try {
    return markdown.lexer(text)
  } catch {
    return undefined
  }
}
