import { useState, type ReactNode } from 'react'
import { useEvent } from '../../hooks/useEvent.ts'
import './uploadTray.css'

/** Takes files that are dropped anywhere on the page. */
export function DropTarget({ onFiles }: { onFiles(files: File[]): void }): ReactNode {
  const [over, setOver] = useState(false)
  const hasFiles = (event: DragEvent): boolean =>
    event.dataTransfer?.types.includes('Files') ?? false
  useEvent<DragEvent>(window, 'dragover', (event) => {
    if (hasFiles(event)) event.preventDefault()
    setOver(hasFiles(event))
  })
  useEvent<DragEvent>(window, 'dragleave', ({ relatedTarget }) => relatedTarget ?? setOver(false))
  useEvent<DragEvent>(window, 'drop', (event) => {
    setOver(false)
    if (!hasFiles(event)) return
    event.preventDefault()
    onFiles([...event.dataTransfer!.files])
  })
  return over && <div className="drop-target">Drop to attach</div>
}
