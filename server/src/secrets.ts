import { hash as digest, randomBytes, scrypt, timingSafeEqual } from 'node:crypto'
import { nanoid } from 'nanoid'

/** A token or a link's code is 192 random bits, so a fast hash is as good as a slow one. */
export function hashOf(secret: string): string {
  return digest('sha256', secret, 'base64url')
}

export function newSecret(): { secret: string; hash: string } {
  const secret = nanoid(32)
  return { secret, hash: hashOf(secret) }
}

/** scrypt's N, r and p. A hash names its own, so these can be raised. */
const COST = [2 ** 15, 8, 3]

function stretch(password: string, salt: string, [N, r, p]: number[]): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    scrypt(password.normalize('NFKC'), salt, 32, { N, r, p, maxmem: 2 ** 28 }, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  )
}

export async function hashPassword(password: string, cost = COST): Promise<string> {
  const salt = randomBytes(16).toString('base64url')
  const key = await stretch(password, salt, cost)
  return ['scrypt', ...cost, salt, key.toString('base64url')].join(':')
}

export async function passwordFits(password: string, hash: string): Promise<boolean> {
  const [, N, r, p, salt = '', key = ''] = hash.split(':')
  const found = await stretch(password, salt, [N, r, p].map(Number))
  return timingSafeEqual(found, Buffer.from(key, 'base64url'))
}
