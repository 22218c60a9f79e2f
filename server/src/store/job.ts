/** One caller's part in a commit that many share. */
export interface Job<Draft> {
  apply(draft: Draft): unknown
  resolve(result: unknown): void
  reject(error: unknown): void
}

export const LARGEST_BATCH = 1000

/** Returns the answering of it. Even a refusal waits for the commit, since it may rest on a change in it. */
export function attempt<Draft>(job: Job<Draft>, draft: Draft): () => void {
  try {
    const result = job.apply(draft)
    return () => job.resolve(result)
  } catch (error) {
    return () => job.reject(error)
  }
}
