import type { CSSProperties, ReactNode } from 'react'
import { hashOf } from '../../../../protocol/mentions.ts'
import type { User } from '../../../../protocol/shapes.ts'
import { initialOf } from '../../lib/names.ts'
import './common.css'

export function Avatar({
  userId,
  username,
  online,
  small,
}: User & { online?: boolean; small?: boolean }): ReactNode {
  const style = { '--hue': hashOf(userId) % 360 } as CSSProperties
  return (
    <span
      className={small ? 'avatar avatar-small' : 'avatar'}
      style={style}
      data-online={online}
      aria-hidden
    >
      {initialOf(username)}
    </span>
  )
}
