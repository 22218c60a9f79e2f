import { once } from 'node:events'
import type { Server as HttpServer } from 'node:http'
import { createServer, type AddressInfo, type Server } from 'node:net'
import { errorCode, Problem } from '../problem.ts'

/** Room for a whole class to connect in the same instant. */
const BACKLOG = 4096

async function bind(server: Server, host: string, port: number): Promise<number> {
  await once(server.listen({ host, port, backlog: BACKLOG }), 'listening')
  return (server.address() as AddressInfo).port
}

/** Starts listening, and returns the port. `localhost` is both loopback addresses: clients differ. */
export async function listen(http: HttpServer, host: string, port: number): Promise<number> {
  try {
    if (host !== 'localhost') return await bind(http, host, port)
    const bound = await bind(http, '127.0.0.1', port)
    const ipv6 = createServer({ noDelay: true }, (socket) => http.emit('connection', socket))
    http.once('close', () => ipv6.close())
    await bind(ipv6, '::1', bound).catch((error: unknown) => {
      if (errorCode(error) === 'EADDRINUSE' && port !== 0) throw error
    })
    return bound
  } catch (error) {
    http.close()
    throw new Problem(explain(errorCode(error), host, port))
  }
}

function explain(code: string | undefined, host: string, port: number): string {
  if (code === 'EADDRINUSE') {
    return `Port ${port} is already in use: stop what is using it, or choose another with --port or PORT.`
  }
  if (code === 'EACCES') return `This user may not use port ${port}: choose one above 1023.`
  return `Cannot listen on ${JSON.stringify(host)} (${code}): set HOST to an address of this machine.`
}
