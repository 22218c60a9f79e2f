import { Check, SendHorizontal, Smile } from 'lucide-react'
import {
  memo,
  useEffect,
  useState,
  type ClipboardEvent,
  type KeyboardEvent,
  type ReactNode,
  type SyntheticEvent,
} from 'react'
import { isLongerThan, LIMITS, TEXT_TOO_LONG } from '../../../../protocol/limits.ts'
import type { User } from '../../../../protocol/shapes.ts'
import { useAttempt } from '../../hooks/useAttempt.ts'
import type { ChatActions } from '../../hooks/useChat.ts'
import { useObservable } from '../../hooks/useObservable.ts'
import { isTouchScreen } from '../../lib/screen.ts'
import { toast } from '../../lib/toast.ts'
import type { Uploads } from '../../lib/uploads.ts'
import { isolate } from '../../lib/words.ts'
import { UploadTray } from '../Attachments/UploadTray.tsx'
import { Choices, isComposing, useChoices } from '../common/Choices.tsx'
import { IconButton } from '../common/IconButton.tsx'
import { Problem } from '../common/Problem.tsx'
import { AttachButton, pastedFiles } from './AttachButton.tsx'
import { EmojiPicker } from './EmojiPicker.tsx'
import { IntentBar, type Intent } from './IntentBar.tsx'
import './messageForm.css'
import { useCompletion } from './useCompletion.tsx'
import { useDraft } from './useDraft.ts'
import { VoiceMenu } from './VoiceMenu.tsx'

export type { Intent }

interface Props {
  roomId: string
  roomName: string
  people: User[]
  uploads: Uploads
  intent?: Intent
  onIntent(intent: undefined): void
  onEditLast(): void
  onSend: ChatActions['sendMessage']
  onEdit: ChatActions['editMessage']
  onTyping(typing: boolean): void
}

export const MessageForm = memo(function MessageForm(props: Props): ReactNode {
  const {
    roomId,
    roomName,
    people,
    uploads,
    intent,
    onIntent,
    onEditLast,
    onSend,
    onEdit,
    onTyping,
  } = props
  const editing = intent?.kind === 'edit' ? intent.message : undefined
  const { input, text, setText, replace } = useDraft(roomId, editing)
  const [picking, setPicking] = useState(false)
  /** Where completion looks back from. Escape sets it to 0 until the next keystroke. */
  const [caret, setCaret] = useState(0)
  const { problem, attempt } = useAttempt()
  const completions = useCompletion(text.slice(0, caret), people, (length, inserted) => {
    replace(length, inserted)
    setCaret(0)
  })
  const { inputProps, listProps, onKey } = useChoices(completions, text, ['Enter', 'Tab'])

  const files = useObservable(uploads.list).filter((upload) => upload.roomId === roomId)
  const tooLong = isLongerThan(text, LIMITS.textLength)
  const hasFiles = editing ? !!editing.attachments : files.some(({ done }) => done)
  const uploading = !editing && files.some(({ done, problem }) => !done && !problem)
  const sendable = (text.trim() !== '' || hasFiles) && !tooLong && !uploading
  const endIntent = (): void => onIntent(undefined)

  useEffect(() => {
    const box = input.current!
    if (!intent && isTouchScreen()) return
    box.focus()
    box.setSelectionRange(box.value.length, box.value.length)
  }, [intent, input])

  function send(event: SyntheticEvent): void {
    event.preventDefault()
    input.current!.focus()
    if (uploading) toast('The files are still uploading.')
    if (!sendable) return
    if (editing) return void attempt(() => onEdit(editing.messageId, text), endIntent)
    onSend(text, { replyTo: intent?.message.messageId, attachments: uploads.take(roomId) })
    onTyping(false)
    setText('')
    endIntent()
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (isComposing(event) || onKey(event)) return
    const { key, shiftKey, ctrlKey, metaKey } = event
    if (key === 'Enter' && !shiftKey && (!isTouchScreen() || ctrlKey || metaKey)) send(event)
    if (key === 'Escape') return completions.length > 0 ? setCaret(0) : endIntent()
    if (key === 'ArrowUp' && text === '' && !intent) {
      event.preventDefault()
      onEditLast()
    }
  }

  function attach(added: File[]): void {
    for (const file of added) uploads.add(roomId, file)
    input.current!.focus()
  }

  function onPaste(event: ClipboardEvent): void {
    const pasted = pastedFiles(event)
    if (pasted.length > 0) event.preventDefault()
    attach(pasted)
  }

  function pick(emoji = ''): void {
    setPicking(false)
    if (emoji) replace(0, emoji)
    else input.current!.focus()
  }

  return (
    <form className="composer" onSubmit={send}>
      {intent && <IntentBar intent={intent} onCancel={endIntent} />}
      <UploadTray list={files} onCancel={(upload) => uploads.cancel(upload)} />
      <div className="composer-box">
        <AttachButton onFiles={attach} />
        <textarea
          ref={input}
          aria-label="Message"
          placeholder={`Write to ${isolate(roomName)}`}
          rows={1}
          dir="auto"
          value={text}
          onChange={({ target }) => {
            setText(target.value)
            setCaret(target.selectionStart)
            if (!editing) onTyping(target.value !== '')
          }}
          onSelect={({ currentTarget }) => currentTarget.selectionStart !== caret && setCaret(0)}
          onKeyDown={onKeyDown}
          onPaste={onPaste}
          {...inputProps}
        />
        {completions.length > 0 && (
          <div className="floating completions">
            <Choices label="Suggestions" {...listProps} />
          </div>
        )}
        <IconButton
          icon={Smile}
          label="Emoji"
          aria-expanded={picking}
          onClick={() => setPicking(!picking)}
        />
        {picking && <EmojiPicker onPick={pick} onClose={pick} />}
        <VoiceMenu
          onRecorded={(file) => attach([file])}
          onWords={(words) => replace(0, `${words} `)}
        />
        <IconButton
          icon={editing ? Check : SendHorizontal}
          label={editing ? 'Save' : 'Send'}
          type="submit"
          className="send"
          disabled={!sendable}
        />
      </div>
      <Problem>
        {tooLong ? `${TEXT_TOO_LONG} Shorten it, or send it in parts.` : editing && problem}
      </Problem>
    </form>
  )
})
