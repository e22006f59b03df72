import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { interrupt, RATINGS, writeJob } from '../jobs.ts';
import { halfstep, HERE } from '../library.ts';
import { SCORE_TOLERANCE, type Subject } from '../subject.ts';

const FIT = { rank: 2, maxIter: 6, checkpointInterval: 3 };

export const checkpoints: Subject = {
  tolerance: SCORE_TOLERANCE,
  async store(folder) {
    const home = join(folder, 'home');
    const earlier = writeJob(folder, 'earlier', {
      interactions: RATINGS,
      als: { rank: 2, maxIter: 1, seed: 5 },
    });
    await halfstep.submit(earlier, { ...HERE, home, out: join(folder, 'earlier') });
    // The exact solver keeps only the users. A warm start's factors are part of a checkpoint's name.
    const jobs = {
      exact: { interactions: RATINGS, als: { ...FIT, implicitPrefs: true, alpha: 2 } },
      warm: { interactions: RATINGS, als: { ...FIT, solver: 'cg' }, warmStart: 'earlier' },
    };
    for (const [name, job] of Object.entries(jobs))
      await interrupt(writeJob(folder, name, job), home, ({ type }) => type === 'checkpoint');
    rmSync(join(home, 'runs'), { recursive: true });
  },
  ask: async (folder) => ({ exact: await resume(folder, 'exact'), warm: await resume(folder, 'warm') }),
};

async function resume(folder: string, name: string): Promise<object> {
  const { model, record } = await halfstep.submit(join(folder, `${name}.json`), {
    ...HERE,
    home: join(folder, 'home'),
  });
  // A fit that starts afresh reaches the same factors, so they alone would prove nothing.
  assert.ok(record.resumedFrom, `The fit "${name}" did not go on from its checkpoint.`);
  return {
    resumedFrom: record.resumedFrom,
    losses: record.iterations.map(({ loss }) => loss / record.iterations[0].loss),
    userFactors: model.userFactors,
    itemFactors: model.itemFactors,
  };
}
