import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { SeededRandom } from '../../kernel/src/index.ts';
import type { JobEvent } from '../../pipeline/src/index.ts';
import { digestOf } from '../memory/figures.mts';
import { StageTracker } from './chaos-stages.mts';
import type { Host, Program } from './host.mts';

/** With fewer, the driver would sort and rank without tasks. */
const [RATINGS, USERS, ITEMS] = [100_000, 10_000, 3000];
const SETTINGS = {
  interactions: 'ratings.csv',
  split: { by: 'random', testFraction: 0.25, seed: 1 },
  als: { implicitPrefs: true, rank: 16, maxIter: 5, numBlocks: 6, checkpointInterval: 2 },
  evaluate: { metrics: ['ndcg@10', 'recall@10'] },
  publish: { top: 10, to: ['published.csv'] },
};
const DRIVER = fileURLToPath(new URL('stepped-driver.mjs', import.meta.url));

export function writeRatings({ folder }: Host, seed: number): void {
  const random = new SeededRandom(seed);
  const line = (): string =>
    `${random.between(1, USERS)},${Math.floor(ITEMS * random.uniform() ** 2)},${random.between(1, 5)}\n`;
  writeFileSync(
    join(folder, 'ratings.csv'),
    `user,item,rating\n${Array.from({ length: RATINGS }, line).join('')}`,
  );
}

export interface JobOptions {
  readonly master: string;
  readonly env?: NodeJS.ProcessEnv;
  /** The same job's run on local threads. */
  readonly local?: Job;
  /** The driver stands still until this resolves. */
  readonly onEvent?: (event: JobEvent) => Promise<void>;
}

/** One whole job, by as many drivers in turn as are killed. */
export class Job {
  readonly host: Host;
  driver!: Program;
  tracker!: StageTracker;
  /** Settles when the present driver has ended and all its events are handled. */
  ended!: Promise<void>;
  /** Whether the present driver has connected and begun to load. */
  hasBegun = false;
  readonly #options: JobOptions;
  #metrics: unknown;
  #results: Record<string, unknown> | undefined;

  constructor(host: Host, options: JobOptions) {
    [this.host, this.#options] = [host, options];
    for (const name of ['model', 'published.csv', 'home'])
      rmSync(this.path(name), { recursive: true, force: true });
    this.startDriver();
  }

  path(...names: string[]): string {
    return join(this.host.folder, ...names);
  }

  startDriver(): void {
    const { master, env, local, onEvent } = this.#options;
    const options = { job: SETTINGS, master, home: 'home', out: 'model', overwrite: true };
    const driver = this.host.start([process.execPath, DRIVER, JSON.stringify(options)], env);
    const tracker = new StageTracker(SETTINGS.als, local?.tracker.ranked.size ?? Infinity);
    [this.driver, this.tracker, this.hasBegun] = [driver, tracker, false];
    this.ended = driver
      .answerLines(async (line) => {
        const event: JobEvent = JSON.parse(line);
        tracker.see(event);
        if (event.type === 'stage') this.hasBegun = true;
        if (event.type === 'found' && event.evaluation) this.#metrics = event.evaluation;
        await onEvent?.(event);
      })
      .then(async () => void (await driver.exited));
  }

  /** Rejects unless the last driver succeeds, with the results of the local run. */
  async check(): Promise<void> {
    await this.ended;
    await this.driver.succeeds();
    if (!this.#metrics) throw new Error('The job reported no metrics.');
    const results = {
      'user factors': digestOf(this.path('model/users.arrow')),
      'item factors': digestOf(this.path('model/items.arrow')),
      metrics: this.#metrics,
      'published bytes': readFileSync(this.path('published.csv')),
    };
    this.#results = results;
    const { local } = this.#options;
    for (const [name, result] of Object.entries(results))
      if (local && !isDeepStrictEqual(result, local.#results?.[name]))
        throw new Error(`The job's ${name} DIFFER from the local run's.`);
  }
}
