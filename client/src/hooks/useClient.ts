import { createContext, useContext } from 'react'
import type { Me } from '../../../protocol/shapes.ts'
import type { Uploads } from '../lib/uploads.ts'
import type { ChatClient } from '../sync/client.ts'

export interface SignedIn {
  client: ChatClient
  me: Me
  token: string
  uploads: Uploads
}

export const ClientContext = createContext<SignedIn | undefined>(undefined)

export function useClient(): SignedIn {
  const signedIn = useContext(ClientContext)
  if (!signedIn) throw new Error('This component must be inside a ChatProvider.')
  return signedIn
}
