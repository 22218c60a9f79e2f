import '@testing-library/jest-dom/vitest'
import { cleanup } from '@testing-library/react'
import { afterEach, vi } from 'vitest'

// jsdom lays nothing out, and lacks what measures a layout.
vi.stubGlobal('matchMedia', () => ({
  matches: false,
  addEventListener() {},
  removeEventListener() {},
}))
vi.stubGlobal('CSS', { supports: () => false })

afterEach(() => {
  cleanup()
  localStorage.clear()
})
