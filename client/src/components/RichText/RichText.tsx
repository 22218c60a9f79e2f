import { Copy } from 'lucide-react'
import type { MarkedToken, Token, Tokens } from 'marked'
import { Fragment, memo, type ReactNode } from 'react'
import { findMentions } from '../../../../protocol/mentions.ts'
import type { User } from '../../../../protocol/shapes.ts'
import { copy } from '../../lib/clipboard.ts'
import { IconButton } from '../common/IconButton.tsx'
import './richText.css'
import { useTokens } from './useTokens.ts'

const SAFE_LINK = /^(https?:\/\/|mailto:)/i

/** Markdown, built from tokens into elements. No HTML string is ever made, so none can be injected. */
export const RichText = memo(function RichText({
  text,
  mentioned = [],
}: {
  text: string
  mentioned?: User[]
}): ReactNode {
  const tokens = useTokens(text)
  return (
    <div className="message-text" dir="auto">
      {tokens ? render(tokens, mentioned) : withMentions(text, mentioned)}
    </div>
  )
})

function withMentions(text: string, people: User[]): ReactNode {
  if (people.length === 0) return text
  const parts: ReactNode[] = []
  let done = 0
  for (const { start, end } of findMentions(text, people)) {
    parts.push(
      text.slice(done, start),
      <bdi key={start} className="mention">
        {text.slice(start, end)}
      </bdi>,
    )
    done = end
  }
  return [...parts, text.slice(done)]
}

/** `2*3*4`, `a*b*c` and `__init__` are emphasis to Markdown, and not to whoever typed them. */
function isAccident({ raw }: Token, before?: Token, after?: Token): boolean {
  const squeezed = /[a-z\d)/]$/i.test(before?.raw ?? '') && /^[a-z\d(./]/i.test(after?.raw ?? '')
  return squeezed || /^(__|~[^~])/.test(raw) || !!before?.raw.endsWith('\\')
}

function render(tokens: Token[], people: User[]): ReactNode {
  return tokens.map((token, at) => {
    const emphasis = ['em', 'strong', 'del'].includes(token.type)
    const asTyped = emphasis && isAccident(token, tokens[at - 1], tokens[at + 1])
    return (
      <Fragment key={at}>
        {asTyped ? token.raw : renderToken(token as MarkedToken, people)}
      </Fragment>
    )
  })
}

function renderToken(token: MarkedToken, people: User[]): ReactNode {
  const inside = (): ReactNode => render((token as Tokens.Paragraph).tokens, people)
  switch (token.type) {
    case 'space':
      return null
    case 'br':
      return '\n'
    case 'paragraph':
      return <p>{inside()}</p>
    case 'blockquote':
      return token.text.trim() ? <blockquote>{inside()}</blockquote> : <p>{token.raw}</p>
    case 'strong':
      return <strong>{inside()}</strong>
    case 'em':
      return <em>{inside()}</em>
    case 'del':
      return <del>{inside()}</del>
    case 'codespan':
      return <code>{token.text}</code>
    case 'code':
      return <CodeBlock code={token.text} />
    case 'list':
      return renderList(token, people)
    case 'link':
    case 'image':
      if (!SAFE_LINK.test(token.href)) return token.raw
      return (
        <a href={token.href} title={token.href} target="_blank" rel="noreferrer noopener">
          {token.text ? inside() : token.href}
        </a>
      )
    case 'text':
      return token.tokens ? inside() : withMentions(token.raw, people)
    default:
      return token.raw
  }
}

function renderList({ raw, items, ordered, start }: Tokens.List, people: User[]): ReactNode {
  // A lone "-" is not a list.
  if (items.every(({ text }) => text === '')) return <p>{raw}</p>
  const rows = items.map((item, at) => (
    <li key={at} value={ordered ? parseInt(item.raw) : undefined}>
      {render(item.tokens, people)}
    </li>
  ))
  return ordered ? <ol start={Number(start)}>{rows}</ol> : <ul>{rows}</ul>
}

function CodeBlock({ code }: { code: string }): ReactNode {
  return (
    <div className="code-block" dir="ltr">
      <pre>
        <code>{code}</code>
      </pre>
      <IconButton icon={Copy} label="Copy code" onClick={() => copy(code, 'Code')} />
    </div>
  )
}
