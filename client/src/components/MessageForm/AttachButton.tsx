import { Paperclip } from 'lucide-react'
import { useRef, type ClipboardEvent, type ReactNode } from 'react'
import { DropTarget } from '../Attachments/DropTarget.tsx'
import { IconButton } from '../common/IconButton.tsx'

/** A spreadsheet offers its cells as text and as a picture, and the text is what was meant. */
export function pastedFiles({ clipboardData }: ClipboardEvent): File[] {
  const files = [...clipboardData.files]
  const text = clipboardData.getData('text/plain').trim()
  return text === '' || files.some(({ name }) => text.endsWith(name)) ? files : []
}

export function AttachButton({ onFiles }: { onFiles(files: File[]): void }): ReactNode {
  const chooser = useRef<HTMLInputElement>(null)
  return (
    <>
      <IconButton icon={Paperclip} label="Attach files" onClick={() => chooser.current!.click()} />
      <input
        ref={chooser}
        type="file"
        multiple
        hidden
        onChange={({ target }) => {
          onFiles([...target.files!])
          target.value = ''
        }}
      />
      <DropTarget onFiles={onFiles} />
    </>
  )
}
