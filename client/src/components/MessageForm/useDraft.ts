import { useLayoutEffect, useRef, useState, type RefObject } from 'react'
import type { Message } from '../../../../protocol/shapes.ts'
import { useLocalStorage } from '../../hooks/useLocalStorage.ts'
import { isString } from '../../lib/storage.ts'

interface Draft {
  input: RefObject<HTMLTextAreaElement | null>
  text: string
  setText(text: string): void
  /** Puts `text` in place of the selection and of `length` characters before it, and the caret after. */
  replace(length: number, text: string): void
}

/** The composer's text: the room's saved draft or, leaving that untouched, a message being edited. */
export function useDraft(roomId: string, editing: Message | undefined): Draft {
  const input = useRef<HTMLTextAreaElement>(null)
  const caretAfterRender = useRef<number>(undefined)
  const [saved = '', save] = useLocalStorage(`parlor.draft.${roomId}`, isString)
  const [edit, setEdit] = useState<{ of: Message; text: string }>()
  if (edit && edit.of !== editing) setEdit(undefined)
  const text = editing ? (edit?.text ?? editing.messageText) : saved
  const setText = (next: string): void =>
    editing ? setEdit({ of: editing, text: next }) : save(next || undefined)

  useLayoutEffect(() => {
    const box = input.current!
    const caret = caretAfterRender.current
    caretAfterRender.current = undefined
    if (caret !== undefined) box.setSelectionRange(caret, caret)
    if (CSS.supports('field-sizing', 'content')) return
    box.style.height = 'auto'
    box.style.height = `${box.scrollHeight}px`
  }, [text])

  function replace(length: number, inserted: string): void {
    const { value, selectionStart, selectionEnd } = input.current!
    const before = value.slice(0, selectionStart - length) + inserted
    caretAfterRender.current = before.length
    setText(before + value.slice(selectionEnd))
    input.current!.focus()
  }

  return { input, text, setText, replace }
}
