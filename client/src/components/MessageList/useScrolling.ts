import { useEffect, useEffectEvent, useLayoutEffect, useRef, useState, type RefObject } from 'react'
import type { Chat } from '../../hooks/useChat.ts'
import { useClient } from '../../hooks/useClient.ts'
import { useObservable } from '../../hooks/useObservable.ts'
import { ScrollKeeper, type Position } from './scrollKeeper.ts'

interface Scrolling {
  listRef: RefObject<HTMLDivElement | null>
  following: boolean
  jumpToLatest(): Promise<void>
}

/** Follows new messages, keeps the reader's place, and loads pages as either end comes near. */
export function useScrolling(chat: Chat): Scrolling {
  const listRef = useRef<HTMLDivElement>(null)
  const keeper = useRef<ScrollKeeper>(null)
  const [following, setFollowing] = useState(true)
  // Coming back online renders again, which asks again for a page that could not be had.
  useObservable(useClient().client.link.status)

  const onPosition = useEffectEvent(({ following, nearTop, nearEnd }: Position) => {
    setFollowing(following)
    chat.setFollowing(following)
    if (nearTop) void chat.loadOlder()
    if (nearEnd) void chat.loadNewer()
  })

  useLayoutEffect(() => {
    const list = listRef.current!
    const created = new ScrollKeeper(list, (position) => onPosition(position))
    keeper.current = created
    const sizes = new ResizeObserver(created.restore)
    for (const element of [list, ...list.children]) sizes.observe(element)
    list.addEventListener('scroll', created.onScroll, { passive: true })
    return () => {
      sizes.disconnect()
      list.removeEventListener('scroll', created.onScroll)
    }
  }, [])

  useLayoutEffect(() => {
    keeper.current!.live = !chat.hasNewer
    keeper.current!.restore()
  })

  async function jumpToLatest(): Promise<void> {
    await chat.loadLatest()
    keeper.current?.follow()
  }

  const lastWritten = chat.unsent.at(-1)?.order ?? 0
  const seen = useRef(lastWritten)
  const onWritten = useEffectEvent(jumpToLatest)
  useEffect(() => {
    if (lastWritten > seen.current) void onWritten()
    seen.current = Math.max(seen.current, lastWritten)
  }, [lastWritten])

  return { listRef, following, jumpToLatest }
}
