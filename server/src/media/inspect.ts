import { rename, stat } from 'node:fs/promises'
import type { Attachment } from '../../../protocol/shapes.ts'

export const OPAQUE = 'application/octet-stream'

// No SVG: it can carry script. Whatever is not listed here is only ever downloaded.
const IMAGE = /^image\/(jpeg|png|gif|webp|avif)$/
const PLAYABLE = /^(audio\/(mpeg|mp4|x-m4a|aac|ogg|wav|flac)|video\/(mp4|webm|ogg|quicktime))\b/
const THUMBNAIL_PX = 720

export type Findings = Pick<Attachment, 'type' | 'size' | 'width' | 'height'>

/**
 * Finds out what an upload is from its bytes. An image is turned upright and stripped of its
 * metadata in place, and gets a thumbnail at `sparePath`.
 */
export async function inspect(
  path: string,
  sparePath: string,
  claimedType: string,
): Promise<Findings> {
  const { fileTypeFromFile } = await import('file-type')
  const mime =
    (await fileTypeFromFile(path).catch(() => undefined))?.mime.replace('apng', 'png') ?? OPAQUE
  let found: Omit<Findings, 'size'> = { type: OPAQUE }
  if (IMAGE.test(mime)) {
    const size = await prepareImage(path, sparePath).catch(unlessDiskFailed)
    if (size) found = { type: mime, ...size }
  } else if (PLAYABLE.test(mime)) {
    // These containers look the same with or without a picture in them.
    found = { type: claimedType.startsWith('audio/') ? mime.replace('video/', 'audio/') : mime }
  }
  return { ...found, size: (await stat(path)).size }
}

/** A damaged image is still a file that someone may want. A full disk must not pass for one. */
function unlessDiskFailed(error: Error): undefined {
  if (/no space left|unable to (open for )?write/i.test(error.message)) throw error
}

async function prepareImage(
  path: string,
  sparePath: string,
): Promise<{ width: number; height: number }> {
  const { default: sharp } = await import('sharp')
  sharp.cache(false)
  const { format, exif, xmp, iptc, pages = 1, autoOrient } = await sharp(path).metadata()
  if (exif || xmp || iptc) {
    await sharp(path, { animated: pages > 1 && format !== 'jpeg', failOn: 'none' })
      .autoOrient()
      .keepIccProfile()
      .toFormat(format === 'heif' ? 'avif' : format, format === 'png' ? {} : { quality: 92 })
      .toFile(sparePath)
    await rename(sparePath, path)
  }
  await sharp(path)
    .autoOrient()
    .resize(THUMBNAIL_PX, THUMBNAIL_PX, { fit: 'inside', withoutEnlargement: true })
    .webp()
    .toFile(sparePath)
  return autoOrient
}
