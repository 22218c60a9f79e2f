import { useEvent } from './useEvent.ts'

/**
 * Calls `onLeave` when the page really goes, and `onReturn` if the Back button revives it. It waits
 * for `pagehide`, since `beforeunload` also fires for a download and for a leave that is cancelled.
 */
export function useBeforeUnload(onLeave: () => void, onReturn?: () => void): void {
  useEvent(window, 'pagehide', () => onLeave())
  useEvent<PageTransitionEvent>(window, 'pageshow', ({ persisted }) => {
    if (persisted) onReturn?.()
  })
}
