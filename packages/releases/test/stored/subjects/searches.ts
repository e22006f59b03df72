import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { interrupt, RATINGS, TWO_STAGE, writeJob } from '../jobs.ts';
import { halfstep, HERE, type Tuning } from '../library.ts';
import { SCORE_TOLERANCE, type Subject } from '../subject.ts';

const FINISHED_TRIALS = 2;
const als = { rank: 2, maxIter: 4 };

/** A search is found by a digest of its settings, and each of these puts other settings into it. */
const JOBS = {
  grid: {
    interactions: RATINGS,
    als,
    clean: { minUserCount: 2 },
    tune: { grid: { 'als.regParam': [1, 0.3], 'als.bias': [true, false] }, folds: 2 },
  },
  random: {
    interactions: RATINGS,
    als,
    tune: { random: { 'als.regParam': { min: 0.05, max: 2, log: true } }, trials: 4, seed: 3 },
  },
  auto: { interactions: RATINGS, als, tune: { auto: ['als.regParam'], trials: 4 } },
  ranker: { ...TWO_STAGE, tune: { grid: { 'ranker.regParam': [0.002, 0.02, 0.2] } } },
};

export const searches: Subject = {
  tolerance: SCORE_TOLERANCE,
  async store(folder) {
    const home = join(folder, 'home');
    for (const [name, job] of Object.entries(JOBS))
      await interrupt(
        writeJob(folder, name, job),
        home,
        ({ tuning }) => tuning?.trials.length === FINISHED_TRIALS,
      );
    rmSync(join(home, 'runs'), { recursive: true });
  },
  async ask(folder) {
    // The next trials of the last two follow from methods that may improve, so only the kept ones are answers.
    const kept = ({ resumedTrials, trials }: Tuning): object => ({
      resumedTrials,
      trialCount: trials.length,
      kept: trials.filter(({ number }) => number <= resumedTrials),
    });
    return {
      grid: await resume(folder, 'grid'),
      random: await resume(folder, 'random'),
      auto: kept(await resume(folder, 'auto')),
      ranker: kept(await resume(folder, 'ranker')),
    };
  },
};

async function resume(folder: string, name: string): Promise<Tuning> {
  const { record } = await halfstep.submit(join(folder, `${name}.json`), {
    ...HERE,
    home: join(folder, 'home'),
  });
  assert.ok(record.tuning?.resumedTrials, `The search "${name}" reused none of its trials.`);
  const { resumedTrials, trials } = record.tuning;
  return { resumedTrials, trials: trials.map(({ number, params, score }) => ({ number, params, score })) };
}
