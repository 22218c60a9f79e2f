import type { ComponentProps, ReactNode } from 'react'
import logo from '../../logo.svg'
import './home.css'

/** The card in the middle of every page that comes before the chat. */
export function Card({
  lead,
  children,
  ...form
}: { lead: ReactNode } & ComponentProps<'form'>): ReactNode {
  return (
    <main className="welcome">
      <form className="welcome-card" {...form}>
        <img src={logo} alt="" width={52} height={52} />
        <h1>Parlor</h1>
        <p className="welcome-lead">{lead}</p>
        {children}
      </form>
    </main>
  )
}
