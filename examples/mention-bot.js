// Answers whoever mentions it. It needs only Node, and a bot's token from the admin page:
//   TOKEN=... PARLOR=http://localhost:3000 ROOM=free node examples/mention-bot.js
import { createHash } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'

const { TOKEN, PARLOR = 'http://localhost:3000', ROOM = 'free' } = process.env
const room = `/rooms/${encodeURIComponent(ROOM)}`

/** Tries again until the server answers, which is safe for every call that is made here. */
async function call(path, body) {
  for (; ; await sleep(1000 + Math.random() * 1000)) {
    const response = await fetch(`${PARLOR}/api${path}`, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${TOKEN}` },
      body: JSON.stringify(body),
    }).catch(() => undefined)
    const answer = await response?.json().catch(() => undefined)
    if (!answer || response.status === 429 || response.status >= 500) continue
    if (response.ok || answer.error.deleted) return answer
    throw new Error(answer.error.message)
  }
}

const { user: me } = await call('/me')
await call(`${room}/join`, {})
let { rev, epoch } = await call(`${room}/messages?limit=1`)
console.log(`${me.username} is listening in ${ROOM}.`)

for (;;) {
  const changes = await call(`${room}/changes?since=${rev}&epoch=${epoch}&wait=30`)
  for (const { messageId, senderName, mentions, bot } of changes.reset ? [] : changes.messages) {
    if (bot || !mentions?.includes(me.userId)) continue
    await call(`${room}/messages`, {
      // An id that follows from the question, so that an edit or a retry gets no second answer.
      messageId: createHash('sha256')
        .update(me.userId + messageId)
        .digest('hex'),
      messageText: `Hello, ${senderName}! You called?`,
      replyTo: messageId,
    })
  }
  ;({ rev, epoch } = changes)
}
