import type { ReactNode } from 'react'
import { useParams } from 'react-router-dom'
import { useIdentity } from '../../hooks/useIdentity.ts'
import { ChatProvider } from './ChatProvider.tsx'
import { Doorstep } from './Doorstep.tsx'
import { Shell } from './Shell.tsx'

export function RoomPage(): ReactNode {
  const { roomId = '' } = useParams()
  const { identity, update, dropToken } = useIdentity()
  if (!identity?.token) return <Doorstep roomId={roomId} returning={!!identity} />
  return (
    <ChatProvider
      key={identity.token}
      token={identity.token}
      me={identity}
      onChanged={update}
      onRefused={dropToken}
    >
      <Shell roomId={roomId} />
    </ChatProvider>
  )
}
