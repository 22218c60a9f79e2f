import { useEffect, useState } from 'react'
import type { Payload, RequestName } from '../../../protocol/events.ts'
import type { Link, Outcome } from '../sync/link.ts'
import { useClient } from './useClient.ts'

interface Asked<E extends RequestName> {
  answer: Outcome<E> | undefined
  waiting: boolean
}

/** Asks the server whenever `payload` has rested for `waitMs`, and keeps the last answer meanwhile. */
export function useAnswer<E extends RequestName>(
  event: E,
  payload: Payload<E> | null,
  waitMs = 0,
): Asked<E> {
  return useAnswerOver(useClient().client.link, event, payload, waitMs)
}

export function useAnswerOver<E extends RequestName>(
  link: Link,
  event: E,
  payload: Payload<E> | null,
  waitMs = 0,
): Asked<E> {
  const [latest, setLatest] = useState<{ to: string; answer: Outcome<E> }>()
  const question = JSON.stringify(payload)
  useEffect(() => {
    if (question === 'null') return
    let wanted = true
    const timer = setTimeout(async () => {
      const answer = await link.request(event, JSON.parse(question) as Payload<E>)
      if (wanted) setLatest({ to: question, answer })
    }, waitMs)
    return () => {
      wanted = false
      clearTimeout(timer)
    }
  }, [link, event, question, waitMs])
  if (payload === null) return { answer: undefined, waiting: false }
  return { answer: latest?.answer, waiting: latest?.to !== question }
}
