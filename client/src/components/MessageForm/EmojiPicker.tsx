import {
  useEffect,
  useEffectEvent,
  useRef,
  useState,
  type CSSProperties,
  type ReactNode,
} from 'react'
import Spinner from 'react-bootstrap/Spinner'
import { useEvent } from '../../hooks/useEvent.ts'
import { emojiData } from '../../lib/emoji.ts'
import { isTouchScreen } from '../../lib/screen.ts'
import './emojiPicker.css'

interface Props {
  onPick(emoji: string): void
  onClose(): void
  style?: CSSProperties
}

/** emoji-mart and its data, fetched from our own origin when this first shows. */
export function EmojiPicker({ onPick, onClose, style }: Props): ReactNode {
  const host = useRef<HTMLDivElement>(null)
  const [state, setState] = useState<'loading' | 'ready' | 'failed'>('loading')
  const pick = useEffectEvent(onPick)

  useEffect(() => {
    let picker: HTMLElement | undefined
    let mounted = true
    Promise.all([import('emoji-mart'), emojiData()]).then(
      ([{ Picker }, data]) => {
        if (!mounted) return
        picker = new Picker({
          // emoji-mart rearranges what it is given, and completion reads the same data.
          data: structuredClone(data),
          onEmojiSelect: ({ native }: { native: string }) => pick(native),
          autoFocus: !isTouchScreen(),
          previewPosition: 'none',
          skinTonePosition: 'search',
          perLine: 8,
          maxFrequentRows: 2,
        }) as unknown as HTMLElement
        host.current?.append(picker)
        setState('ready')
      },
      () => mounted && setState('failed'),
    )
    return () => {
      mounted = false
      picker?.remove()
    }
  }, [])

  useEvent(document, 'pointerdown', (event) => {
    const target = event.target as Element
    if (!target.closest('.emoji-picker, [aria-expanded="true"]')) onClose()
  })
  // Captured, because emoji-mart keeps its key presses to itself.
  useEvent<KeyboardEvent>(document, 'keydown', ({ key }) => key === 'Escape' && onClose(), true)

  return (
    <div className="emoji-picker" role="dialog" aria-label="Emoji" style={style} ref={host}>
      {state === 'loading' && <Spinner size="sm" className="when-slow" />}
      {state === 'failed' && (
        <p role="alert">The emoji could not be loaded. Reload the page to try again.</p>
      )}
    </div>
  )
}
