import { IncomingMessage } from 'node:http'

/**
 * A request that is an upgrade only if it asks for a WebSocket. Java's client and `curl --http2` offer
 * HTTP/2 the same way, and must get an ordinary answer.
 */
export class Incoming extends IncomingMessage {
  // Declared only, since Node sets it before this class's own fields would exist.
  declare private offered: boolean

  get upgrade(): boolean {
    return this.offered && /^websocket$/i.test(this.headers.upgrade ?? '')
  }

  set upgrade(offered: boolean) {
    this.offered = offered
  }
}
