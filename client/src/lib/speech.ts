import { toast } from './toast.ts'

export const canReadAloud = (): boolean => 'speechSynthesis' in window

/** Reads `text`, or stops if something is being read. */
export function readAloud(text: string): void {
  if (speechSynthesis.speaking) return speechSynthesis.cancel()
  const utterance = new SpeechSynthesisUtterance(text)
  utterance.onerror = ({ error }) => {
    if (error !== 'interrupted' && error !== 'canceled')
      toast('This browser has no voice to read with.')
  }
  speechSynthesis.speak(utterance)
}

interface Recognition {
  continuous: boolean
  lang: string
  onresult(event: { resultIndex: number; results: SpeechRecognitionResultList }): void
  onerror(event: { error: string }): void
  onend(): void
  start(): void
  stop(): void
}

function recognitionClass(): (new () => Recognition) | undefined {
  const host = window as unknown as Record<string, (new () => Recognition) | undefined>
  return isSecureContext ? (host.SpeechRecognition ?? host.webkitSpeechRecognition) : undefined
}

export const canDictate = (): boolean => recognitionClass() !== undefined

const DICTATION_PROBLEMS = new Map([
  [
    'not-allowed',
    'Dictation needs the microphone: allow it in the browser’s settings for this site.',
  ],
  ['audio-capture', 'Dictation found no microphone.'],
  ['no-speech', 'Dictation heard nothing.'],
])

/** Listens until the returned function is called, or the browser gives up. */
export function dictate(onWords: (words: string) => void, onEnd: () => void): () => void {
  const recognition = new (recognitionClass()!)()
  recognition.continuous = true
  recognition.lang = navigator.language
  recognition.onresult = ({ resultIndex, results }) =>
    onWords(
      [...results]
        .slice(resultIndex)
        .map((result) => result[0]?.transcript.trim())
        .join(' '),
    )
  recognition.onerror = ({ error }) => {
    if (error !== 'aborted')
      toast(DICTATION_PROBLEMS.get(error) ?? 'This browser’s dictation service is not available.')
  }
  recognition.onend = onEnd
  recognition.start()
  return () => recognition.stop()
}
