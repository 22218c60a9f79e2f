import { TriangleAlert } from 'lucide-react'
import { Component, type ReactNode } from 'react'
import Button from 'react-bootstrap/Button'
import { EmptyState } from './EmptyState.tsx'

export class ErrorBoundary extends Component<{ children: ReactNode }, { failed: boolean }> {
  override state = { failed: false }

  static getDerivedStateFromError(): { failed: boolean } {
    return { failed: true }
  }

  override render(): ReactNode {
    if (!this.state.failed) return this.props.children
    return (
      <EmptyState icon={TriangleAlert} title="Something went wrong">
        <p>Your draft and your unsent messages are kept.</p>
        <Button onClick={() => location.reload()}>Reload</Button>
      </EmptyState>
    )
  }
}
