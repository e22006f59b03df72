import type { JobEvent } from '../../pipeline/src/index.ts';

export const STAGES = [
  'sort',
  'partitioning',
  'start factors',
  'half-steps',
  'checkpoints',
  'collecting',
  'evaluation',
  'top-k',
  'publishing',
] as const;

export type Stage = (typeof STAGES)[number];

interface FitShape {
  readonly numBlocks: number;
  readonly checkpointInterval: number;
}

/** Tells from one driver's events what it does next. */
export class StageTracker {
  /** Undefined while it loads, splits or saves. */
  stage: Stage | undefined;
  /** The blocks of the top-k tasks that have ended since publishing began. */
  readonly ranked = new Set<number>();
  readonly #started = new Set<number>();
  readonly #fit: FitShape;
  readonly #rankingTasks: number;
  #isPublishing = false;

  /** After `rankingTasks` tasks of top-k, only the writing and the swap of the published file are left. */
  constructor(fit: FitShape, rankingTasks: number) {
    [this.#fit, this.#rankingTasks] = [fit, rankingTasks];
  }

  see(event: JobEvent): void {
    this.stage = this.#after(event);
  }

  #after(event: JobEvent): Stage | undefined {
    switch (event.type) {
      case 'stage':
        this.#isPublishing = event.stage === 'publish';
        return this.#isPublishing ? 'top-k' : event.stage === 'evaluate' ? 'evaluation' : undefined;
      case 'stageEnd':
      case 'end':
        return undefined;
      case 'found':
        return event.counts ? 'partitioning' : this.stage;
      case 'resume':
        return 'start factors';
      case 'iteration':
        if (event.iteration === event.maxIter) return 'collecting';
        return event.iteration % this.#fit.checkpointInterval === 0 ? 'checkpoints' : 'half-steps';
      case 'checkpoint':
        return 'half-steps';
      case 'task':
        return this.#afterTask(event.stage, event.block);
      default:
        return this.stage;
    }
  }

  #afterTask(name: string, block: number): Stage | undefined {
    // The ratings are so few that each step of the sort and of partitioning is one task.
    if (name === 'scatter') return 'sort';
    if (name === 'sort' || name === 'user blocks') return 'partitioning';
    if (name === 'item blocks') {
      this.#started.clear();
      return 'start factors';
    }
    if (name === 'starting users')
      return this.#started.add(block).size < this.#fit.numBlocks ? 'start factors' : 'half-steps';
    if (/^(users|items) [1-9]/.test(name)) return 'half-steps';
    if (name !== 'top' || !this.#isPublishing) return this.stage;
    return this.ranked.add(block).size < this.#rankingTasks ? 'top-k' : 'publishing';
  }
}
