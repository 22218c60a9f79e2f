import type { ReactNode } from 'react'
import './items.css'

/** A list of things, each with its own buttons. */
export function Items({ children, empty }: { children: ReactNode; empty?: string }): ReactNode {
  return (
    <ul className="items" data-empty={empty}>
      {children}
    </ul>
  )
}

interface Props {
  lead?: ReactNode
  title: ReactNode
  badges?: (string | false | undefined)[]
  detail?: ReactNode
  children?: ReactNode
}

export function Item({ lead, title, badges = [], detail, children }: Props): ReactNode {
  return (
    <li>
      {lead}
      <div className="item-text">
        <strong>{title}</strong>
        {badges.map(
          (badge) =>
            badge && (
              <span key={badge} className="label">
                {badge}
              </span>
            ),
        )}
        {detail && <small>{detail}</small>}
      </div>
      {children && <div className="item-buttons">{children}</div>}
    </li>
  )
}
