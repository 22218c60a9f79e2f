/** Something that whoever runs Parlor can put right. The message says what, and is all they see. */
export class Problem extends Error {}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code
}
