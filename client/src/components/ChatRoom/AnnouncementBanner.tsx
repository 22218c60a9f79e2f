import { Megaphone, X } from 'lucide-react'
import type { ReactNode } from 'react'
import { useClient } from '../../hooks/useClient.ts'
import { useLocalStorage } from '../../hooks/useLocalStorage.ts'
import { useObservable } from '../../hooks/useObservable.ts'
import { isString } from '../../lib/storage.ts'
import { IconButton } from '../common/IconButton.tsx'

export function AnnouncementBanner(): ReactNode {
  const announcement = useObservable(useClient().client.announcement)
  const [dismissed, dismiss] = useLocalStorage('parlor.dismissed', isString)
  if (!announcement || announcement.createdAt === dismissed) return null
  return (
    <div className="announcement" role="status">
      <Megaphone size={16} />
      <p dir="auto">{announcement.text}</p>
      <IconButton icon={X} label="Dismiss" onClick={() => dismiss(announcement.createdAt)} />
    </div>
  )
}
