import { evaluate, parseMetric } from '@halfstep/evaluation';
import { filterInteractions, type EncodedInteractions } from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import { TwoStageModel, type FirstStage, type Learned } from '@halfstep/ranker';
import type { Job } from '../job/job-schema.ts';
import type { Verdict } from '../records/ranker-report.ts';
import type { Run } from './run.ts';

const DEFAULT_METRIC = 'ndcg@30';

/** Names a source's lists once popular items have filled them. The space keeps it apart from any source's name. */
const filledName = (source: string): string => `${source} filled`;

/** The ranker must beat what would be served in its place: a source's lists, filled with popular items. */
export async function validateRanker(
  { session }: Run,
  job: Job,
  stage: FirstStage,
  { weights, validating }: Learned,
  heldOut: EncodedInteractions,
): Promise<Verdict> {
  const metric =
    [job.tune?.metric ?? [], job.evaluate?.metrics ?? []].flat().find((name) => {
      const { family, kind } = parseMetric(name);
      return family === 'ranking' && kind !== 'coverage';
    }) ?? DEFAULT_METRIC;
  const { als, plan } = stage.snapshot;
  const [userRows, chosen] = [heldOut.users.indicesIn(als.users.ids), new Set(validating)];
  const rows = await filterInteractions(heldOut, ({ user }, row) => chosen.has(userRows[user[row]]));
  const ranker = new TwoStageModel(stage, weights, 'ranker');
  const compared: Model = {
    ...ranker,
    score: (users, items) => ranker.score(users, items),
    stored: () => ranker.stored(),
    async *top(users, k, options) {
      for await (const { bySource, filled = {}, ...batch } of ranker.top(users, k, options)) {
        const renamed = Object.entries(filled).map(([name, lists]) => [filledName(name), lists]);
        yield { ...batch, bySource: { ...bySource, ...Object.fromEntries(renamed) } };
      }
    },
  };
  const options = { metrics: [metric], relevantFrom: job.evaluate?.relevantFrom, session };
  const {
    scoredUsers,
    sources = {},
    candidateRecall = 0,
  } = await evaluate(compared, rows, options).finally(rows.release);

  const asServed = (name: string): number => sources[name === 'ranker' ? name : filledName(name)][metric];
  const served = [...plan.sources, 'ranker'].reduce((best, name) =>
    asServed(name) > asServed(best) ? name : best,
  );
  const scores = Object.fromEntries(
    [...plan.sources, 'ranker'].map((name) => [
      name,
      name === served ? asServed(name) : sources[name][metric],
    ]),
  );
  return { served, validation: { metric, users: scoredUsers, scores, candidateRecall } };
}
