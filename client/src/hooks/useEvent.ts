import { useEffect, useEffectEvent } from 'react'

/** Listens while the component is mounted, always with the latest `listener`. */
export function useEvent<E extends Event>(
  target: EventTarget,
  type: string,
  listener: (event: E) => void,
  capture = false,
): void {
  const onEvent = useEffectEvent(listener)
  useEffect(() => {
    const forward = (event: Event): void => onEvent(event as E)
    target.addEventListener(type, forward, capture)
    return () => target.removeEventListener(type, forward, capture)
  }, [target, type, capture])
}
