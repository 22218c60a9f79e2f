import { useEffect, useMemo, useState, type ReactNode } from 'react'
import type { User } from '../../../../protocol/shapes.ts'
import { useBeforeUnload } from '../../hooks/useBeforeUnload.ts'
import { ClientContext } from '../../hooks/useClient.ts'
import { useEvent } from '../../hooks/useEvent.ts'
import { useObservable } from '../../hooks/useObservable.ts'
import { api } from '../../lib/api.ts'
import { browserStorage } from '../../lib/storage.ts'
import { Uploads } from '../../lib/uploads.ts'
import { ChatClient } from '../../sync/client.ts'
import { createLink } from '../../sync/link.ts'

interface Props {
  token: string
  me: User
  /** The server no longer knows the token. */
  onRefused(): void
  children: ReactNode
}

/** Holds the tab's one connection, for as long as it shows the chat. */
export function ChatProvider({ token, me, onRefused, children }: Props): ReactNode {
  const [client] = useState(
    () => new ChatClient(createLink(location.origin, token), browserStorage),
  )
  const [uploads] = useState(() => new Uploads(token))
  const { link } = client
  useEffect(() => client.start(), [client])

  // This renews the cookie that images and downloads are fetched with.
  useEffect(() => void api.me(token).catch(() => undefined), [token])

  const status = useObservable(link.status)
  useEffect(() => {
    if (status === 'refused') onRefused()
  }, [status, onRefused])

  useBeforeUnload(
    () => void link.request('user:leave', undefined),
    () => void link.request('user:add', {}),
  )
  const hurry = (): void => {
    if (status === 'offline' && !document.hidden) link.connect()
  }
  useEvent(window, 'online', hurry)
  useEvent(document, 'visibilitychange', hurry)

  const signedIn = useMemo(() => ({ client, me, token, uploads }), [client, me, token, uploads])
  return <ClientContext value={signedIn}>{children}</ClientContext>
}
