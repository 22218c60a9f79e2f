import { lazy, Suspense, useEffect, type ComponentType, type ReactNode } from 'react'
import { toast } from '../../lib/toast.ts'

interface Closable {
  onClose(): void
}

function Unavailable({ onClose }: Closable): ReactNode {
  useEffect(() => {
    toast('That could not be loaded. Check your connection, and reload the page.')
    onClose()
  }, [onClose])
  return null
}

/** A dialog whose code is fetched when it first opens. If that fails, the chat behind it goes on. */
export function onDemand<Props extends Closable>(
  load: () => Promise<ComponentType<Props>>,
): (props: Props) => ReactNode {
  const Loaded = lazy<ComponentType<Props>>(async () => ({
    default: await load().catch(() => Unavailable),
  }))
  return function OnDemand(props) {
    return (
      <Suspense>
        <Loaded {...props} />
      </Suspense>
    )
  }
}
