import { toast } from './toast.ts'

/** On plain HTTP there is no `navigator.clipboard`, and the old way still works. */
function copyTheOldWay(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text)
    event.preventDefault()
  }
  document.addEventListener('copy', fill)
  const copied = document.execCommand('copy')
  document.removeEventListener('copy', fill)
  return copied
}

export async function copy(text: string, what: string): Promise<void> {
  let copied = true
  try {
    await navigator.clipboard.writeText(text)
  } catch {
    copied = copyTheOldWay(text)
  }
  toast(copied ? `${what} copied` : 'This browser does not allow copying.')
}
