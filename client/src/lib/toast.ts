import { Observable } from './observable.ts'

/** A passing word at the foot of the screen, for what has no place of its own to say it. */
export const toastText = new Observable<string | undefined>(undefined)

let timer: ReturnType<typeof setTimeout> | undefined

export function toast(text: string): void {
  clearTimeout(timer)
  toastText.set(text)
  timer = setTimeout(() => toastText.set(undefined), 4000)
}
