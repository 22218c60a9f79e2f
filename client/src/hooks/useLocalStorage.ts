import { useCallback, useMemo, useSyncExternalStore } from 'react'
import { browserStorage, parseStored } from '../lib/storage.ts'

const subscribe = (listener: () => void): (() => void) => browserStorage.subscribe(listener)

/** State that outlives a reload and follows other tabs. What fails `isValid` reads as `undefined`. */
export function useLocalStorage<Value>(
  key: string,
  isValid: (value: unknown) => value is Value,
): [Value | undefined, (value: Value | undefined) => void] {
  const text = useSyncExternalStore(subscribe, () => browserStorage.get(key))
  const value = useMemo(() => parseStored(text, isValid), [text, isValid])
  const setValue = useCallback(
    (next: Value | undefined) => browserStorage.set(key, JSON.stringify(next) ?? null),
    [key],
  )
  return [value, setValue]
}
