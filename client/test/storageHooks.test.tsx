// @vitest-environment jsdom
import { act, cleanup, fireEvent, renderHook } from '@testing-library/react'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { useBeforeUnload } from '../src/hooks/useBeforeUnload.ts'
import { useLocalStorage } from '../src/hooks/useLocalStorage.ts'
import { isString } from '../src/lib/storage.ts'

afterEach(() => {
  cleanup()
  vi.restoreAllMocks()
})

describe('useLocalStorage', () => {
  const use = (key) => renderHook(() => useLocalStorage(key, isString)).result

  it('saves a value, shares it with other components, and forgets it', () => {
    const [first, second] = [use('shared'), use('shared')]
    act(() => first.current[1]('Ana'))
    expect([second.current[0], localStorage.getItem('shared')]).toEqual(['Ana', '"Ana"'])
    act(() => first.current[1](undefined))
    expect([second.current[0], localStorage.getItem('shared')]).toEqual([undefined, null])
  })

  it('follows another tab', () => {
    const hook = use('tabs')
    localStorage.setItem('tabs', '"Ben"')
    fireEvent(window, new StorageEvent('storage', { key: 'tabs' }))
    expect(hook.current[0]).toBe('Ben')
  })

  it.each(['{broken', '42', 'null'])('reads %s as nothing', (text) => {
    localStorage.setItem('corrupt', text)
    expect(use('corrupt').current[0]).toBeUndefined()
  })

  it('works from memory when storage is blocked', () => {
    vi.spyOn(globalThis, 'localStorage', 'get').mockImplementation(() => {
      throw new DOMException('blocked', 'SecurityError')
    })
    const hook = use('blocked')
    act(() => hook.current[1]('Cy'))
    expect(use('blocked').current[0]).toBe('Cy')
  })
})

describe('useBeforeUnload', () => {
  it('says goodbye only when the page really goes, and hello when it is revived', () => {
    const calls = []
    const { unmount } = renderHook(() =>
      useBeforeUnload(
        () => calls.push('leave'),
        () => calls.push('return'),
      ),
    )
    fireEvent(window, new Event('beforeunload'))
    fireEvent(window, new PageTransitionEvent('pageshow', { persisted: false }))
    expect(calls).toEqual([])

    fireEvent(window, new Event('pagehide'))
    fireEvent(window, new PageTransitionEvent('pageshow', { persisted: true }))
    unmount()
    fireEvent(window, new Event('pagehide'))
    expect(calls).toEqual(['leave', 'return'])
  })
})
