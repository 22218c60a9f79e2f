import { useState, type ReactNode, type SyntheticEvent } from 'react'
import Button from 'react-bootstrap/Button'
import FormControl from 'react-bootstrap/FormControl'
import FormGroup from 'react-bootstrap/FormGroup'
import FormLabel from 'react-bootstrap/FormLabel'
import { nameProblem, tidyName } from '../../../../protocol/names.ts'
import { useAttempt } from '../../hooks/useAttempt.ts'
import { useIdentity } from '../../hooks/useIdentity.ts'
import { friendlyName } from '../../lib/names.ts'
import logo from '../../logo.svg'
import { Problem } from '../common/Problem.tsx'
import './home.css'

interface Props {
  lead: ReactNode
  /** Further fields, below the name. */
  children?: ReactNode
  problem?: string
  /** Buttons below "Chat". One that submits needs the name too, and its `name` goes to `onNamed`. */
  footer?: ReactNode
  onNamed?(button?: string): void
}

/** The card that asks for a name. */
export function Welcome({
  lead,
  children,
  footer,
  problem: outerProblem,
  onNamed,
}: Props): ReactNode {
  const { identity, chooseName } = useIdentity()
  const { busy, problem, attempt } = useAttempt()
  const [suggestion] = useState(friendlyName)
  const [typed, setTyped] = useState<string>()
  const name = typed ?? identity?.username ?? suggestion

  function submit(event: SyntheticEvent<HTMLFormElement, SubmitEvent>): void {
    event.preventDefault()
    const button = event.nativeEvent.submitter?.getAttribute('name') ?? undefined
    const message = nameProblem(tidyName(name))
    void attempt(
      async () => (message ? { message } : chooseName(tidyName(name))),
      () => onNamed?.(button),
    )
  }

  return (
    <main className="welcome">
      <form className="welcome-card" onSubmit={submit}>
        <img src={logo} alt="" width={52} height={52} />
        <h1>Parlor</h1>
        <p className="welcome-lead">{lead}</p>
        <FormGroup controlId="name">
          <FormLabel>Name:</FormLabel>
          <FormControl
            autoFocus
            autoComplete="nickname"
            dir="auto"
            value={name}
            onChange={(event) => setTyped(event.target.value)}
            onFocus={(event) => typed === undefined && event.target.select()}
          />
        </FormGroup>
        {children}
        <Button type="submit" aria-busy={busy}>
          Chat
        </Button>
        {footer}
        <Problem>{problem ?? outerProblem}</Problem>
      </form>
    </main>
  )
}
