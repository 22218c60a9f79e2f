import type { InboxRoom } from '../../../protocol/shapes.ts'
import { useClient } from './useClient.ts'
import { useObservable } from './useObservable.ts'

/** This person's rooms, by id, once they are known. */
export function useInbox(): ReadonlyMap<string, InboxRoom> | undefined {
  return useObservable(useClient().client.inbox.state)
}
