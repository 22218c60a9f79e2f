import type { ReactNode } from 'react'
import './common.css'

export function Problem({ children }: { children?: ReactNode }): ReactNode {
  if (!children) return null
  return (
    <p className="problem" role="alert">
      {children}
    </p>
  )
}
