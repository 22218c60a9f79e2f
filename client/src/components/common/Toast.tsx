import type { ReactNode } from 'react'
import { useObservable } from '../../hooks/useObservable.ts'
import { toastText } from '../../lib/toast.ts'
import './common.css'

export function Toast(): ReactNode {
  const text = useObservable(toastText)
  return <div aria-live="polite">{text && <p className="toast-text">{text}</p>}</div>
}
