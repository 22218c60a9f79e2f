import { useEffect, useState, type ComponentProps, type KeyboardEvent, type RefObject } from 'react'
import type { Row } from './rows.ts'

function messageAround(target: EventTarget): HTMLElement | null {
  return (target as HTMLElement).closest('.message')
}

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key]
  const from = messageAround(event.target)
  if (!step || !from || (event.target as HTMLElement).matches('textarea, audio, video')) return
  const messages = [...event.currentTarget.querySelectorAll<HTMLElement>('.message')]
  messages[messages.indexOf(from) + step]?.focus()
  event.preventDefault()
}

/** Makes one message the list's tab stop, and lets the arrow keys move it. */
export function useRovingFocus(
  list: RefObject<HTMLElement | null>,
  rows: Row[],
  lastId: string | undefined,
): { currentId: string | undefined; listProps: ComponentProps<'div'> } {
  const [focusedId, setFocusedId] = useState<string>()
  const gone = focusedId !== undefined && !rows.some((row) => row.key === focusedId)

  // Deleting a message takes the focus with it, which would send the keyboard to the page's start.
  useEffect(() => {
    if (!gone || document.activeElement !== document.body) return
    list.current
      ?.querySelector<HTMLElement>('.message[tabindex="0"]')
      ?.focus({ preventScroll: true })
  })

  return {
    currentId: gone ? lastId : (focusedId ?? lastId),
    listProps: {
      onKeyDown: moveFocus,
      onFocus: (event) => setFocusedId(messageAround(event.target)?.dataset.id),
    },
  }
}
