import { SendHorizontal, Smile } from 'lucide-react'
import {
  memo,
  useLayoutEffect,
  useRef,
  useState,
  type KeyboardEvent,
  type ReactNode,
  type SyntheticEvent,
} from 'react'
import { flushSync } from 'react-dom'
import { isLongerThan, LIMITS, TEXT_TOO_LONG } from '../../../../protocol/limits.ts'
import { useLocalStorage } from '../../hooks/useLocalStorage.ts'
import { isTouchScreen } from '../../lib/screen.ts'
import { isString } from '../../lib/storage.ts'
import { isolate } from '../../lib/words.ts'
import { IconButton } from '../common/IconButton.tsx'
import { Problem } from '../common/Problem.tsx'
import { EmojiPicker } from './EmojiPicker.tsx'
import './messageForm.css'

interface Props {
  roomId: string
  roomName: string
  onSend(messageText: string): void
}

/** Safari ends a composition just before the Enter that confirms it, and marks that key as 229. */
function isComposing({ nativeEvent, keyCode }: KeyboardEvent): boolean {
  return nativeEvent.isComposing || keyCode === 229
}

export const MessageForm = memo(function MessageForm({
  roomId,
  roomName,
  onSend,
}: Props): ReactNode {
  const [text = '', setText] = useLocalStorage(`parlor.draft.${roomId}`, isString)
  const [picking, setPicking] = useState(false)
  const input = useRef<HTMLTextAreaElement>(null)
  const tooLong = isLongerThan(text, LIMITS.textLength)
  const sendable = text.trim() !== '' && !tooLong

  useLayoutEffect(() => {
    if (CSS.supports('field-sizing', 'content')) return
    const { style } = input.current!
    style.height = 'auto'
    style.height = `${input.current!.scrollHeight}px`
  }, [text])

  function send(event: SyntheticEvent): void {
    event.preventDefault()
    input.current!.focus()
    if (!sendable) return
    onSend(text)
    setText(undefined)
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || event.shiftKey || isComposing(event)) return
    if (!isTouchScreen() || event.ctrlKey || event.metaKey) send(event)
  }

  function closePicker(): void {
    setPicking(false)
    input.current!.focus()
  }

  function insert(emoji: string): void {
    const { selectionStart: start, selectionEnd: end } = input.current!
    flushSync(() => setText(text.slice(0, start) + emoji + text.slice(end)))
    closePicker()
    input.current!.setSelectionRange(start + emoji.length, start + emoji.length)
  }

  return (
    <form className="composer" onSubmit={send}>
      <div className="composer-box">
        <textarea
          ref={input}
          aria-label="Message"
          placeholder={`Write to ${isolate(roomName)}`}
          rows={1}
          dir="auto"
          autoFocus={!isTouchScreen()}
          value={text}
          onChange={(event) => setText(event.target.value || undefined)}
          onKeyDown={onKeyDown}
        />
        <IconButton
          icon={Smile}
          label="Emoji"
          aria-expanded={picking}
          onClick={() => setPicking(!picking)}
        />
        {picking && <EmojiPicker onPick={insert} onClose={closePicker} />}
        <IconButton
          icon={SendHorizontal}
          label="Send"
          type="submit"
          className="send"
          disabled={!sendable}
        />
      </div>
      <Problem>{tooLong && `${TEXT_TOO_LONG} Shorten it, or send it in parts.`}</Problem>
    </form>
  )
})
