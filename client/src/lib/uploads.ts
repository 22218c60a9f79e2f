import type { Failure } from '../../../protocol/errors.ts'
import { FILE_TOO_LARGE, LIMITS } from '../../../protocol/limits.ts'
import type { Attachment } from '../../../protocol/shapes.ts'
import { Observable } from './observable.ts'
import { api } from './api.ts'

export interface Upload {
  id: number
  roomId: string
  name: string
  /** From 0 to 1. */
  progress: number
  done?: Attachment
  problem?: string
}

/** Files on their way into a message. They go on while their room is out of sight. */
export class Uploads {
  readonly list = new Observable<Upload[]>([])
  readonly #requests = new Map<number, XMLHttpRequest>()
  #nextId = 1

  constructor(private readonly token: string) {}

  add(roomId: string, file: File): void {
    const id = this.#nextId++
    const others = this.list.get().filter((upload) => upload.roomId === roomId && !upload.problem)
    this.list.set([...this.list.get(), { id, roomId, name: file.name, progress: 0 }])
    if (file.size > LIMITS.fileBytes) return this.#update(id, { problem: FILE_TOO_LARGE })
    if (others.length >= LIMITS.filesPerMessage) {
      return this.#update(id, {
        problem: `A message can have at most ${LIMITS.filesPerMessage} files.`,
      })
    }

    // fetch does not report the progress of an upload.
    const request = new XMLHttpRequest()
    this.#requests.set(id, request)
    request.open(
      'POST',
      `/api/rooms/${encodeURIComponent(roomId)}/files?${new URLSearchParams({ name: file.name })}`,
    )
    request.setRequestHeader('authorization', `Bearer ${this.token}`)
    request.responseType = 'json'
    request.upload.onprogress = ({ loaded, total }) =>
      this.#update(id, { progress: loaded / (total || 1) })
    request.onloadend = () => {
      this.#requests.delete(id)
      const { file: done, error } = (request.response ?? {}) as {
        file?: Attachment
        error?: Failure
      }
      const fallback =
        request.status === 413
          ? 'The server does not take a file this large.'
          : 'The upload failed.'
      this.#update(id, done ? { done } : { problem: error?.message ?? fallback })
    }
    request.send(file)
  }

  cancel({ id, done }: Upload): void {
    this.#requests.get(id)?.abort()
    if (done) api.withdrawFile(this.token, done.fileId).catch(() => undefined)
    this.list.set(this.list.get().filter((upload) => upload.id !== id))
  }

  /** Hands a room's finished uploads over to a message. */
  take(roomId: string): Attachment[] {
    const taken = this.list.get().filter((upload) => upload.roomId === roomId && upload.done)
    this.list.set(this.list.get().filter((upload) => !taken.includes(upload)))
    return taken.map((upload) => upload.done!)
  }

  #update(id: number, change: Partial<Upload>): void {
    this.list.set(
      this.list.get().map((upload) => (upload.id === id ? { ...upload, ...change } : upload)),
    )
  }
}
