import type { Block, TaskHandler, TaskInput } from '@halfstep/executor';
import { openBatch } from './batch-context.ts';
import { labelExamples } from './examples.ts';
import { rankLists, type ListRequest } from './lists.ts';
import type { Plan } from './plan.ts';
import type { CandidateSource } from './sources/source.ts';

export interface TaskParams {
  readonly plan: Plan;
  /** With a request, the task ranks lists. Without one, it makes labelled rows to learn from. */
  readonly request?: ListRequest;
}

export function runBatch({ params, blocks }: TaskInput, own: readonly CandidateSource[] = []): Block {
  const { plan, request } = params as TaskParams;
  const context = openBatch(plan, blocks, own);
  return request ? rankLists(context, request) : labelExamples(context);
}

export const rankerTasks = { 'ranker.batch': (input) => runBatch(input) } satisfies Record<
  string,
  TaskHandler
>;
