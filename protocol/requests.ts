import { z } from 'zod'
import { isLongerThan, LIMITS, TEXT_TOO_LONG } from './limits.ts'
import { MESSAGE_ID, nameProblem, tidyName } from './names.ts'

const tooLarge = { code: 'too_large' }

const roomId = z.string().min(1).max(256)
const messageId = z.string().regex(MESSAGE_ID, 'A messageId is 1 to 64 of A-Z a-z 0-9 _ -.')
const position = z.int().min(0)

const messageText = z
  .string()
  .refine((text) => !isLongerThan(text, LIMITS.textLength), {
    error: TEXT_TOO_LONG,
    params: tooLarge,
  })
  .refine((text) => text.trim() !== '', 'A message cannot be empty.')
  // Half a surrogate pair would make the whole file unreadable to jq.
  .overwrite((text) => text.replace(/\p{Cs}/gu, '\ufffd'))

export const name = z
  .string()
  .overwrite(tidyName)
  .superRefine((value, context) => {
    const message = nameProblem(value)
    const params = isLongerThan(value, LIMITS.nameLength) ? tooLarge : {}
    if (message) context.addIssue({ code: 'custom', message, params })
  })

/** The payload of each event that a client may send. Fields that are not named are dropped. */
export const requests = {
  'room:join': z.object({ roomId }),
  'message:get': z.object({
    roomId,
    before: position.optional(),
    after: position.optional(),
    limit: z.int().min(1).optional(),
  }),
  'message:add': z.object({ roomId, messageText, messageId: messageId.optional() }),
  'message:edit': z.object({ roomId, messageId, messageText }),
  'message:remove': z.object({ roomId, messageId }),
  'message:sync': z.object({ roomId, since: position, epoch: z.string().max(64).optional() }),
  'user:get': z.object({ roomId }),
  'user:add': z.object({ username: name.optional() }).nullish(),
  'user:leave': z.unknown(),
}

export const nameRequest = z.object({ username: name })
