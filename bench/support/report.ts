export interface Finding {
  scenario: string
  measured: string
  /** The figure that the target is about: a ratio of two measurements of one run, or a size. */
  figure: number
  unit: string
  atLeast?: number
  atMost?: number
}

/** `full` is false for the quick mode, which is smaller and shorter. */
export type Scenario = (full: boolean) => Promise<Finding[]>

export function round(value: number): string {
  return value.toLocaleString(
    'en',
    value < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 },
  )
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!
}

/** Measures each subject `times` times, in turns so that drift hits all alike, and gives the medians. */
export async function inTurns<Subject>(
  times: number,
  subjects: Subject[],
  measure: (subject: Subject) => Promise<number>,
): Promise<number[]> {
  const results = subjects.map((): number[] => [])
  for (let turn = 0; turn < times; turn++) {
    for (const [at, subject] of subjects.entries()) results[at]!.push(await measure(subject))
  }
  return results.map(median)
}

export function tableRow({ scenario, measured, figure, unit, atLeast, atMost }: Finding): string {
  const bound = atLeast ?? atMost
  const met = figure >= (atLeast ?? -Infinity) && figure <= (atMost ?? Infinity)
  const target =
    bound === undefined
      ? 'none'
      : `${atLeast ? '≥' : '≤'} ${round(bound)} ${unit}: ${met ? 'met' : '**missed**'}`
  return `| ${scenario} | ${measured} | ${round(figure)} ${unit} | ${target} |`
}
