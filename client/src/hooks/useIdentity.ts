import type { User } from '../../../protocol/shapes.ts'
import { api, isUnauthorized } from '../lib/api.ts'
import { isString } from '../lib/storage.ts'
import { useLocalStorage } from './useLocalStorage.ts'

/** The name stays when the token has gone, to be offered again. */
export interface Identity extends User {
  token?: string
}

function isIdentity(value: unknown): value is Identity {
  const { userId, username, token = '' } = (value ?? {}) as Partial<Identity>
  return [userId, username, token].every(isString)
}

interface IdentityControls {
  identity: Identity | undefined
  /** Renames whoever is signed in, or else signs in a new guest. */
  chooseName(username: string): Promise<void>
  dropToken(): void
}

export function useIdentity(): IdentityControls {
  const [identity, setIdentity] = useLocalStorage('parlor.identity', isIdentity)

  async function chooseName(username: string): Promise<void> {
    const token = identity?.token
    try {
      if (token) return setIdentity({ token, ...(await api.rename(token, username)).user })
    } catch (error) {
      if (!isUnauthorized(error)) throw error
    }
    const session = await api.signIn(username)
    setIdentity({ token: session.token, ...session.user })
  }

  const dropToken = (): void => setIdentity(identity && { ...identity, token: undefined })
  return { identity, chooseName, dropToken }
}
