import { open, rename, type FileHandle } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { errorCode } from '../../problem.ts'

/** The steps of a durable write. Tests wrap them, to see their order and to make each one fail. */
export interface Disk {
  write(path: string, bytes: Buffer): Promise<FileHandle>
  sync(file: FileHandle, path: string): Promise<void>
  rename(from: string, to: string): Promise<void>
  syncFolder(path: string): Promise<void>
}

const isWindows = process.platform === 'win32'

export const realDisk: Disk = {
  async write(path, bytes) {
    const file = await open(path, 'w', 0o600)
    try {
      await file.writeFile(bytes)
      return file
    } catch (error) {
      await file.close()
      throw error
    }
  },

  sync: (file) => file.sync(),

  async rename(from, to) {
    for (let attempt = 1; ; attempt++) {
      try {
        return await rename(from, to)
      } catch (error) {
        // A virus scanner holds a new file for a moment.
        const held = isWindows && ['EPERM', 'EBUSY', 'EACCES'].includes(errorCode(error) ?? '')
        if (!held || attempt === 10) throw error
        await sleep(attempt * 20)
      }
    }
  },

  async syncFolder(path) {
    if (isWindows) return
    const folder = await open(path, 'r')
    try {
      await folder.sync()
    } finally {
      await folder.close()
    }
  },
}
