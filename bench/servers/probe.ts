// Loaded into every measured process, to report its memory after a full collection.
process.on('message', () => {
  globalThis.gc?.()
  setTimeout(() => {
    globalThis.gc?.()
    process.send?.(process.memoryUsage())
  }, 500)
})
process.on('disconnect', () => process.exit())
