import { WifiOff } from 'lucide-react'
import type { ReactNode } from 'react'
import { useClient } from '../../hooks/useClient.ts'
import { useObservable } from '../../hooks/useObservable.ts'

export function ConnectionBanner(): ReactNode {
  const offline = useObservable(useClient().client.link.status) === 'offline'
  return (
    <div className="banner-slot" role="status">
      {offline && (
        <p className="banner when-slow">
          <WifiOff size={16} />
          Connection lost. Reconnecting…
        </p>
      )}
    </div>
  )
}
