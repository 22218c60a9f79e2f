import { useState } from 'react'

interface Attempt {
  busy: boolean
  /** Why the last try failed, for a person. */
  problem: string | undefined
  /** `action` fails by throwing, or by resolving to something with a message. */
  attempt(action: () => Promise<{ message: string } | void>, onDone?: () => void): Promise<void>
}

/** The state of a form or button that waits for the server. */
export function useAttempt(): Attempt {
  const [state, setState] = useState<{ busy: boolean; problem?: string }>({ busy: false })
  const attempt: Attempt['attempt'] = async (action, onDone) => {
    if (state.busy) return
    setState({ busy: true })
    const failure = await action().catch((error: Error) => error)
    setState({ busy: false, problem: failure?.message })
    if (!failure) onDone?.()
  }
  return { busy: state.busy, problem: state.problem, attempt }
}
