/** Who is acting, as the server established it. Never built from a payload. */
export interface Actor {
  userId: string
}

/** Someone who has not said who they are, and so can read public rooms and do nothing else. */
export const NOBODY: Actor = { userId: '' }
