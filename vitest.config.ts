import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{server,client}/test/**/*.test.{ts,tsx}'],
    testTimeout: 30_000,
    expect: { poll: { timeout: 10_000, interval: 10 }, requireAssertions: true },
  },
})
