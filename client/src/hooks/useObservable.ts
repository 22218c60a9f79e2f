import { useSyncExternalStore } from 'react'
import type { Observable } from '../sync/observable.ts'

export function useObservable<Value>({ subscribe, get }: Observable<Value>): Value {
  return useSyncExternalStore(subscribe, get)
}
