import { AudioLines, Mic, Square, Video } from 'lucide-react'
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react'
import { canDictate, dictate } from '../../lib/speech.ts'
import type { NoteKind } from '../Attachments/Recorder.tsx'
import { IconButton } from '../common/IconButton.tsx'
import { Recorder } from '../dialogs.ts'

const canRecord = (): boolean => !!navigator.mediaDevices && 'MediaRecorder' in window

interface Props {
  onRecorded(file: File): void
  onWords(words: string): void
}

/** Notes and dictation. What this browser or address cannot do is left out. */
export function VoiceMenu({ onRecorded, onWords }: Props): ReactNode {
  const [state, setState] = useState<'menu' | 'dictating' | NoteKind>()
  const close = (): void => setState(undefined)
  const hear = useEffectEvent(onWords)
  useEffect(
    () =>
      state === 'dictating'
        ? dictate(
            (words) => hear(words),
            () => setState(undefined),
          )
        : undefined,
    [state],
  )

  if (!canRecord()) return null
  if (state === 'dictating')
    return <IconButton icon={Square} label="Stop dictating" className="dictating" onClick={close} />
  return (
    <div
      className="voice"
      onBlur={({ currentTarget, relatedTarget }) =>
        state === 'menu' && !currentTarget.contains(relatedTarget) && close()
      }
      onKeyDown={({ key }) => key === 'Escape' && close()}
    >
      <IconButton
        icon={Mic}
        label="Voice and video"
        aria-expanded={state === 'menu'}
        onClick={() => setState(state ? undefined : 'menu')}
      />
      {state === 'menu' && (
        <div className="floating voice-menu" onMouseDown={(event) => event.preventDefault()}>
          <button type="button" autoFocus onClick={() => setState('voice')}>
            <Mic size={16} /> Record a voice note
          </button>
          <button type="button" onClick={() => setState('video')}>
            <Video size={16} /> Record a video note
          </button>
          {canDictate() && (
            <button
              type="button"
              title="Your browser may send the sound to its maker"
              onClick={() => setState('dictating')}
            >
              <AudioLines size={16} /> Dictate
            </button>
          )}
        </div>
      )}
      {(state === 'voice' || state === 'video') && (
        <Recorder kind={state} onRecorded={onRecorded} onClose={close} />
      )}
    </div>
  )
}
