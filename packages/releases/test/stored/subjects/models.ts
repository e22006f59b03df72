import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { RATINGS, TWO_STAGE, writeJob } from '../jobs.ts';
import { readJson } from '../json-files.ts';
import { halfstep, HERE, type Model } from '../library.ts';
import { askModel, explain, type Sample } from '../model-answers.ts';
import { SCORE_TOLERANCE, type Answers, type Subject } from '../subject.ts';

const RATED: Sample = { users: ['007', '7', '😀'], items: ['Zoë', '9007199254740993'], login: 'login-9' };
const LENT: Sample = { users: ['r0', 'r41', 'r99'], items: ['b4', 'b8', 'b21'], login: 'reader-18' };
const UNREAD_BOOK = 'b48';

function modelSubject(job: object, ask: (model: Model) => Promise<Answers>): Subject {
  return {
    tolerance: SCORE_TOLERANCE,
    async store(folder) {
      const home = join(folder, 'home');
      await halfstep.submit(writeJob(folder, 'job', job), { ...HERE, home, out: join(folder, 'model') });
      rmSync(home, { recursive: true });
    },
    ask: async (folder) => ask(await halfstep.ALSModel.load(join(folder, 'model'))),
  };
}

// Settings differ from their defaults, so that a reader that drops one folds in differently.
export const implicitModel = modelSubject(
  {
    interactions: RATINGS,
    als: {
      implicitPrefs: true,
      rank: 3,
      alpha: 2.5,
      regParam: 0.05,
      regOffset: 0.1,
      regExponent: 0.5,
      seed: 11,
    },
  },
  (model) => askModel(model, RATED),
);

export const explicitModel = modelSubject(
  { interactions: RATINGS, als: { rank: 3, bias: true, regParam: 0.07, coldStartStrategy: 'drop' } },
  (model) => askModel(model, RATED),
);

const twoStage = modelSubject(TWO_STAGE, async (model) => ({
  ...(await askModel(model, LENT)),
  explainUnreadItem: await explain(model, LENT.users[0], UNREAD_BOOK),
  // The second of these is ruled out by `items.where`.
  allowed: await model.recommendForUserSubset([LENT.users[0]], 5, {
    ...HERE,
    allow: [UNREAD_BOOK, 'b32', 'b5'],
  }),
}));

export const twoStageModel: Subject = {
  ...twoStage,
  async store(folder) {
    await twoStage.store(folder);
    const { ranker } = readJson<{ ranker: { served: string } }>(join(folder, 'model', 'model.json'));
    assert.equal(
      ranker.served,
      'ranker',
      'A single source beat the ranker, so its weights would go untested.',
    );
  },
};
