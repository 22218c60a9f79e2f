import type { ReactNode } from 'react'
import { Route, Routes } from 'react-router-dom'
import { RoomPage } from './components/ChatRoom/RoomPage.tsx'
import { ErrorBoundary } from './components/common/ErrorBoundary.tsx'
import { Toast } from './components/common/Toast.tsx'
import { Home } from './components/Home/Home.tsx'

export function App(): ReactNode {
  return (
    <ErrorBoundary>
      <Routes>
        <Route path="/" element={<Home />} />
        <Route path="/:roomId" element={<RoomPage />} />
      </Routes>
      <Toast />
    </ErrorBoundary>
  )
}
