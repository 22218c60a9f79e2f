import { createContext, useContext } from 'react'
import type { Answer, Payload, RequestName } from '../../../../protocol/events.ts'
import type { Me } from '../../../../protocol/shapes.ts'
import { useAnswerOver } from '../../hooks/useAnswer.ts'
import { failureIn, type Link, type LinkFailure } from '../../sync/link.ts'

interface Admin {
  link: Link
  me: Me
  /** Goes up whenever the server says that something has changed. */
  version: number
}

export const AdminContext = createContext<Admin | undefined>(undefined)

export function useAdmin(): Admin & {
  act<E extends RequestName>(event: E, payload: Payload<E>): Promise<LinkFailure | undefined>
} {
  const admin = useContext(AdminContext)!
  return { ...admin, act: (event, payload) => admin.link.request(event, payload).then(failureIn) }
}

/** The server's answer, asked for again at each change. */
export function useLive<E extends RequestName>(
  event: E,
  payload: Payload<E>,
): Answer<E> | undefined {
  const { link, version } = useAdmin()
  const { answer } = useAnswerOver(link, event, { ...(payload as object), version } as Payload<E>)
  return answer?.ok ? answer : undefined
}
