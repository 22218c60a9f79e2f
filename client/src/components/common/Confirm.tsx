import { useId, useRef, type ReactNode } from 'react'
import Button from 'react-bootstrap/Button'
import Modal from 'react-bootstrap/Modal'
import { useAttempt } from '../../hooks/useAttempt.ts'
import { Problem } from './Problem.tsx'

interface Props {
  title: string
  /** The word on the button that goes ahead. */
  verb: string
  action(): Promise<{ message: string } | void>
  onClose(): void
  children: ReactNode
}

/** Asks before something that cannot be undone, and stays open to say why if it fails. */
export function Confirm({ title, verb, action, onClose, children }: Props): ReactNode {
  const { problem, attempt } = useAttempt()
  const titleId = useId()
  const cancel = useRef<HTMLButtonElement>(null)
  return (
    <Modal
      show
      centered
      animation={false}
      onHide={onClose}
      onShow={() => cancel.current?.focus()}
      aria-labelledby={titleId}
    >
      <Modal.Body>
        <h2 id={titleId}>{title}</h2>
        {children}
        <Problem>{problem}</Problem>
      </Modal.Body>
      <Modal.Footer>
        <Button ref={cancel} variant="quiet" onClick={onClose}>
          Cancel
        </Button>
        <Button variant="danger" onClick={() => attempt(action, onClose)}>
          {verb}
        </Button>
      </Modal.Footer>
    </Modal>
  )
}
