import { useSyncExternalStore } from 'react'
import type { Observable } from '../lib/observable.ts'

export function useObservable<Value>({ subscribe, get }: Observable<Value>): Value {
  return useSyncExternalStore(subscribe, get)
}
