import type { CSSProperties, ReactNode } from 'react'
import type { User } from '../../../../protocol/shapes.ts'
import { hashOf, initialOf } from '../../lib/names.ts'
import './common.css'

export function Avatar({ userId, username, online }: User & { online?: boolean }): ReactNode {
  const style = { '--hue': hashOf(userId) % 360 } as CSSProperties
  return (
    <span className="avatar" style={style} data-online={online} aria-hidden>
      {initialOf(username)}
    </span>
  )
}
