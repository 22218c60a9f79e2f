import { z } from 'zod'
import { bold, fromBlock, lines, records, words, type Loose } from './blocks.ts'
import { fromMrkdwn, link, unescape, type Names } from './markup.ts'

/** What a webhook may be sent. Fields such as `channel` and `icon_emoji` are taken and ignored. */
export const slackMessage = z.object({
  text: z.union([z.string(), z.number()]).nullish(),
  username: z.string().nullish(),
  mrkdwn: z.unknown().optional(),
  blocks: z.array(z.unknown()).nullish(),
  attachments: z.array(z.unknown()).nullish(),
})

const fromBlocks = (blocks: unknown, names: Names): string =>
  lines(records(blocks).map((block) => fromBlock(block, names)))

function fromAttachment(attachment: Loose, names: Names): string {
  const read = (value: unknown): string | undefined =>
    fromMrkdwn(words(value) ?? '', names) || undefined
  const { pretext, author_name, title, title_link, text, fields, image_url, actions, footer } =
    attachment
  const body = lines([
    read(pretext),
    read(author_name),
    bold(title ? link(read(title), words(title_link)) : undefined),
    read(text),
    ...records(fields).map((field) => lines([bold(read(field.title)), read(field.value)], ': ')),
    fromBlocks(attachment.blocks, names),
    words(image_url),
    lines(
      records(actions).map((action) =>
        action.url ? link(read(action.text), words(action.url)) : '',
      ),
      ' · ',
    ),
  ])
  return lines([body || read(attachment.fallback), read(footer)])
}

/** All that a message of Slack's shows, as Markdown. */
export function textOf(message: Loose, names: Names = () => undefined): string {
  const source = words(message.text) ?? ''
  const text = message.mrkdwn === false ? unescape(source) : fromMrkdwn(source, names)
  // Blocks take the place of the text, but for the rich text that only repeats what a person typed.
  const repeats = text && records(message.blocks).every(({ type }) => type === 'rich_text')
  const main = repeats ? text : fromBlocks(message.blocks, names).trimEnd() || text
  const attachments = records(message.attachments).map((one) => fromAttachment(one, names))
  return lines([main, ...attachments], '\n\n').toWellFormed()
}
