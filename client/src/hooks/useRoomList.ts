import { useEffect, useState } from 'react'
import type { ListedRoom } from '../../../protocol/shapes.ts'
import { api, isUnauthorized } from '../lib/api.ts'

const REFRESH_MS = 3000

/** The rooms and how many are in each. It asks again and again: a newcomer has no socket yet. */
export function useRoomList(token?: string): { rooms?: ListedRoom[]; problem?: string } {
  const [list, setList] = useState<{ rooms?: ListedRoom[]; problem?: string }>({})
  useEffect(() => {
    let mounted = true
    const refresh = (): void => {
      api
        .rooms(token)
        .catch((error: unknown) => (isUnauthorized(error) ? api.rooms() : Promise.reject(error)))
        .then(
          ({ rooms }) => mounted && setList({ rooms }),
          ({ message }: Error) => mounted && setList(({ rooms }) => ({ rooms, problem: message })),
        )
    }
    refresh()
    const timer = setInterval(() => document.hidden || refresh(), REFRESH_MS)
    return () => {
      mounted = false
      clearInterval(timer)
    }
  }, [token])
  return list
}
