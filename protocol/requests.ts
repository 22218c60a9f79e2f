import { z } from 'zod'
import { isLongerThan, LIMITS, TEXT_TOO_LONG } from './limits.ts'
import { MESSAGE_ID, nameProblem, tidyName } from './names.ts'

const tooLarge = { code: 'too_large' }

const roomId = z.string().min(1).max(256)
const messageId = z.string().regex(MESSAGE_ID, 'A messageId is 1 to 64 of A-Z a-z 0-9 _ -.')
const position = z.int().min(0)

const userId = z.string().min(1).max(256)

function textUpTo(length: number, error: string): z.ZodString {
  return (
    z
      .string()
      .refine((text) => !isLongerThan(text, length), { error, params: tooLarge })
      // Half a surrogate pair would make the whole file unreadable to jq.
      .overwrite((text) => text.replace(/\p{Cs}/gu, '\ufffd'))
  )
}

const messageText = textUpTo(LIMITS.textLength, TEXT_TOO_LONG)
const topic = textUpTo(
  LIMITS.topicLength,
  `A topic can have at most ${LIMITS.topicLength} characters.`,
).overwrite(tidyName)
const query = textUpTo(
  LIMITS.queryLength,
  `A search can have at most ${LIMITS.queryLength} characters.`,
)

const PICTURE = /\p{Extended_Pictographic}|\p{Regional_Indicator}|\u20e3/u
const emoji = z
  .string()
  .max(32)
  .refine(
    (text) =>
      PICTURE.test(text) &&
      /^[\p{Emoji}\p{Emoji_Component}\p{Extended_Pictographic}]+$/u.test(text) &&
      [...new Intl.Segmenter().segment(text)].length === 1,
    'A reaction is one emoji.',
  )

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
  'room:list': z.unknown(),
  'room:create': z.object({ name, kind: z.enum(['public', 'private']), topic: topic.optional() }),
  'room:direct': z.object({ userId }),
  'room:update': z.object({
    roomId,
    name: name.optional(),
    topic: topic.optional(),
    archived: z.boolean().optional(),
  }),
  'room:leave': z.object({ roomId }),
  'room:mute': z.object({ roomId, muted: z.boolean() }),
  'member:add': z.object({ roomId, userId }),
  'member:remove': z.object({ roomId, userId }),
  'inbox:get': z.unknown(),
  'receipt:get': z.object({ roomId }),
  'receipt:set': z.object({ roomId, delivered: position.optional(), read: position.optional() }),
  'message:get': z.object({
    roomId,
    before: position.optional(),
    after: position.optional(),
    limit: z.int().min(1).optional(),
  }),
  'message:add': z.object({
    roomId,
    messageText,
    messageId: messageId.optional(),
    replyTo: messageId.optional(),
    fileIds: z.array(z.string().max(64)).max(LIMITS.filesPerMessage).optional(),
  }),
  'message:react': z.object({ roomId, messageId, emoji, on: z.boolean().default(true) }),
  'message:find': z.object({ roomId, messageIds: z.array(messageId).max(LIMITS.largestPage) }),
  'message:search': z.object({ query, roomId: roomId.optional() }),
  'message:edit': z.object({ roomId, messageId, messageText }),
  'message:remove': z.object({ roomId, messageId }),
  'message:sync': z.object({ roomId, since: position, epoch: z.string().max(64).optional() }),
  'user:get': z.object({ roomId }),
  'user:add': z.object({ username: name.optional() }).nullish(),
  'user:search': z.object({ query }),
  'user:typing': z.object({ roomId, typing: z.boolean().default(true) }),
  'user:leave': z.unknown(),
}

export const nameRequest = z.object({ username: name })
