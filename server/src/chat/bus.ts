/** What one part of the chat tells the others, on this server and on any that work with it. */
export interface Signals {
  /** Someone's standing has changed, or with no `userId` anyone's may have. */
  recheck: { userId?: string }
  kick: { userId: string }
  policy: object
  adminActed: object
}

type Handlers = { [Name in keyof Signals]?: ((signal: Signals[Name]) => void)[] }

export class Bus {
  readonly #handlers: Handlers = {}

  on<Name extends keyof Signals>(name: Name, handler: (signal: Signals[Name]) => void): void {
    const handlers: Handlers[Name] & object = (this.#handlers[name] ??= [] as never[])
    handlers.push(handler)
  }

  emit<Name extends keyof Signals>(name: Name, signal: Signals[Name]): void {
    for (const handler of this.#handlers[name] ?? []) handler(signal)
  }
}
