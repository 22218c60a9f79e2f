import type { ReactNode } from 'react'
import './common.css'

/** `tag` tells apart people who share a name. */
export function Name({
  username,
  tag,
  bot,
}: {
  username: string
  tag?: string
  bot?: boolean
}): ReactNode {
  return (
    <span className="name">
      <bdi>{username}</bdi>
      {tag && (
        <span className="name-tag" title="More than one person here has this name">
          #{tag}
        </span>
      )}
      {bot && <span className="label">bot</span>}
    </span>
  )
}
