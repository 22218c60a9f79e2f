import type { Core } from './chat.ts'

const RECHECK_EVERY_MS = 10_000
/** Long enough for the other servers to have saved their markers. */
const SETTLED_AFTER_MS = 4000

/** Keeps a server right when others write to its store, whatever becomes of the signals between them. */
export function shareStore({ store, bus, chores, policy, doorkeeper, visits }: Core): void {
  const { shared } = store
  if (!shared) return
  shared.onWrite((roomId) => bus.tellOthers('written', { roomId }))
  bus.on('written', ({ roomId }) => shared.hurry(roomId))

  // A ban or a removal must hold even if its signal never comes.
  chores.repeat(RECHECK_EVERY_MS, async () => {
    await policy.load()
    await doorkeeper.check(visits.all())
  })

  let due = false
  bus.on('missed', () => {
    if (due) return
    due = true
    chores.after(SETTLED_AFTER_MS, async () => {
      due = false
      for (const { line } of visits.all()) line.tell('state:stale', {})
    })
  })
}
