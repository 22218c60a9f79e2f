import { useState, type ReactNode } from 'react'
import { useNavigate } from 'react-router-dom'
import { fold, termsOf } from '../../../../protocol/fold.ts'
import { LIMITS } from '../../../../protocol/limits.ts'
import { useAnswer } from '../../hooks/useAnswer.ts'
import { messagePath } from '../../lib/addresses.ts'
import { relativeTime } from '../../lib/time.ts'
import { summaryOf } from '../../lib/words.ts'
import { Tick } from '../common/Field.tsx'
import { Finder } from '../common/Finder.tsx'
import { Name } from '../common/Name.tsx'
import { RoomIcon } from '../common/RoomIcon.tsx'
import './search.css'

const BEFORE = 40
const LENGTH = 180

/** The part of a text around the first match, with the matches marked. */
function Excerpt({ text, terms }: { text: string; terms: string[] }): ReactNode {
  // Folding changes lengths, so each folded unit remembers the character that it came from.
  const characters = text.match(/\P{M}\p{M}*/gu) ?? []
  const folded = characters.map(fold)
  const sources = folded.flatMap((piece, at) => Array<number>(piece.length).fill(at))
  const whole = folded.join('')
  const spans = terms
    .map((term) => [whole.indexOf(term), term.length] as const)
    .filter(([at]) => at >= 0)
    .map(([at, length]) => [sources[at]!, sources[at + length - 1]! + 1] as const)
    .sort(([a], [b]) => a - b)

  const from = Math.max(0, (spans[0]?.[0] ?? 0) - BEFORE)
  const parts: ReactNode[] = from > 0 ? ['…'] : []
  let done = from
  for (const [start, end] of spans) {
    if (start < done || start > from + LENGTH) continue
    parts.push(
      characters.slice(done, start).join(''),
      <mark key={start}>{characters.slice(start, end).join('')}</mark>,
    )
    done = end
  }
  return (
    <span className="hit-text" dir="auto">
      {parts}
      {characters.slice(done, done + LENGTH).join('')}
    </span>
  )
}

export function Search({ roomId, onClose }: { roomId: string; onClose(): void }): ReactNode {
  const navigate = useNavigate()
  const [query, setQuery] = useState('')
  const [here, setHere] = useState(false)
  const [now] = useState(Date.now)
  const terms = termsOf(query)
  const { answer, waiting } = useAnswer(
    'message:search',
    terms.length > 0 ? { query, roomId: here ? roomId : undefined } : null,
    250,
  )
  const listed = useAnswer('room:list', {}).answer
  const hits = answer?.ok ? answer.messages : []

  const choices = hits.map((hit) => {
    const room = listed?.ok
      ? listed.rooms.find((candidate) => candidate.roomId === hit.roomId)
      : undefined
    return {
      key: hit.messageId,
      choose() {
        onClose()
        void navigate(messagePath(hit))
      },
      content: (
        <span className="hit">
          <span className="hit-meta">
            <strong>
              <Name username={hit.senderName} />
            </strong>
            <RoomIcon room={room} />
            <Name username={room?.name ?? ''} />
            <span className="choice-note">{relativeTime(hit.createdAt, now)}</span>
          </span>
          <Excerpt text={summaryOf(hit)} terms={terms} />
        </span>
      ),
    }
  })

  function status(): string | undefined {
    if (waiting) return 'Searching…'
    if (!answer?.ok)
      return answer?.error.message ?? 'Part of a word will do. Case and accents do not matter.'
    if (hits.length >= LIMITS.searchHits)
      return `These are the newest ${hits.length}. Add a word to narrow them.`
    return hits.length === 0 ? 'No message has all of those words.' : `${hits.length} found.`
  }

  return (
    <Finder
      title="Search"
      placeholder="Search messages"
      query={query}
      onQuery={setQuery}
      choices={choices}
      status={status()}
      onClose={onClose}
    >
      <Tick
        label="Only in this room"
        checked={here}
        onChange={(event) => setHere(event.target.checked)}
      />
    </Finder>
  )
}
