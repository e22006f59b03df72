import type { JobSummary, RunRecord } from '@halfstep/service/api';
import { formatBytes } from './format.ts';

const STEPS = new Map([
  ['top', 'Finding the best matches'],
  ['similar', 'Finding neighbours'],
  ['candidates', 'Finding candidates'],
  ['rank', 'Ranking candidates'],
  ['logistic', 'Fitting feature weights'],
]);

/** In words, from a task's own short label such as `items 57`. */
export function describeStep(label: string): string {
  return STEPS.get(label) ?? label.replace(/^(users|items) (\d+)$/, 'Solving $1, iteration $2');
}

/** Such as `sorting 42%`. It rounds down, so that an unfinished step never shows 100%. */
export function describeShare({ name, share, bytes = 0 }: NonNullable<JobSummary['step']>): string {
  const amount = share === undefined ? formatBytes(bytes) : `${Math.floor(100 * share)}%`;
  return `${name.replace(/^(users|items) \d+$/, 'solving $1')} ${amount}`;
}

/** A problem that the page has told already is not told again. */
export function whyWaiting(waiting: string | undefined, problems: readonly string[]): string | undefined {
  return waiting && problems.some((problem) => problem.endsWith(waiting))
    ? 'Waiting, for the reason above'
    : waiting;
}

/** Those begun and those to come. The plan lists `ranker` once, though it follows the refit too. */
export function stageNames({ stages, plan }: Pick<RunRecord, 'stages' | 'plan'>): {
  begun: string[];
  rest: string[];
} {
  const again = 'refit ranker';
  const begun = stages.map(({ stage }, index): string =>
    stage === 'ranker' && stages[index - 1]?.stage === 'refit' ? again : stage,
  );
  const planned = plan.flatMap((stage) =>
    stage === 'refit' && plan.includes('ranker') ? [stage, again] : [stage],
  );
  return { begun, rest: planned.filter((name) => !begun.includes(name)) };
}
