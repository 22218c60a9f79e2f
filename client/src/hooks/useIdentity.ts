import type { Me, Session } from '../../../protocol/shapes.ts'
import { api, isUnauthorized } from '../lib/api.ts'
import { browserStorage, isString } from '../lib/storage.ts'
import { useLocalStorage } from './useLocalStorage.ts'

/** The name stays when the token has gone, to be offered again. */
export interface Identity extends Me {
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
  enter(session: Session): void
  /** Takes the server's word on the person who is signed in. */
  update(me: Me): void
  dropToken(): void
  /** Leaves nothing of this person in the browser. */
  forget(): void
}

/** Drafts and unsent messages too, which the next person would otherwise send as their own. */
function forget(): void {
  for (const key of browserStorage.keys())
    if (key.startsWith('parlor.')) browserStorage.set(key, null)
}

export function useIdentity(): IdentityControls {
  const [identity, setIdentity] = useLocalStorage('parlor.identity', isIdentity)

  function enter({ token, user }: Session): void {
    if (identity?.account && identity.userId !== user.userId) forget()
    setIdentity({ token, ...user })
  }

  async function chooseName(username: string): Promise<void> {
    const token = identity?.token
    try {
      if (token) return enter({ token, ...(await api.rename(token, username)) })
    } catch (error) {
      if (!isUnauthorized(error)) throw error
    }
    enter(await api.signIn(username))
  }

  return {
    identity,
    chooseName,
    enter,
    update: (me) => setIdentity({ token: identity?.token, ...me }),
    dropToken: () => setIdentity(identity && { ...identity, token: undefined }),
    forget,
  }
}
