import type { Block, TaskHandler, TaskInput } from '@halfstep/executor';
import { labelExamples } from './examples.ts';
import { rankLists, type Question } from './lists.ts';
import { openScene, type Plan } from './scene.ts';
import type { CandidateSource } from './sources/source.ts';

export interface TaskParams {
  readonly plan: Plan;
  /** Without one, the task makes labelled rows. */
  readonly question?: Question;
}

export function runBatch({ params, blocks }: TaskInput, own: readonly CandidateSource[] = []): Block {
  const { plan, question } = params as TaskParams;
  const scene = openScene(plan, blocks, own);
  return question ? rankLists(scene, question) : labelExamples(scene);
}

export const rankerTasks = { 'ranker.batch': (input) => runBatch(input) } satisfies Record<
  string,
  TaskHandler
>;
