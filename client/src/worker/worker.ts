// The service worker. It shows pushed messages, and caches nothing.
declare const self: ServiceWorkerGlobalScope

type Pushed = Record<'title' | 'body' | 'roomId' | 'messageId', string>

self.addEventListener('install', () => void self.skipWaiting())

self.addEventListener('push', (event) => {
  const { title, body, roomId, messageId } = event.data!.json() as Pushed
  const data = `/${encodeURIComponent(roomId)}?message=${messageId}`
  // The same tag as the page's own notification, so that the two are one.
  const options = { body, data, tag: messageId, icon: '/-/app/icon-192.png' }
  event.waitUntil(self.registration.showNotification(title, options))
})

self.addEventListener('notificationclick', (event) => {
  event.notification.close()
  const open = async (path: string): Promise<unknown> => {
    const [page] = await self.clients.matchAll({ type: 'window' })
    return page ? (await page.focus()).navigate(path) : self.clients.openWindow(path)
  }
  event.waitUntil(open(event.notification.data as string))
})

export {}
