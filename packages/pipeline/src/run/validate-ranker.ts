import type { EncodedInteractions } from '@halfstep/data';
import { evaluate, parseMetric, type Scorer } from '@halfstep/evaluation';
import { TwoStageModel, type FirstStage, type Learned } from '@halfstep/ranker';
import type { Job } from '../job/job-schema.ts';
import { Recommender } from '../serving/recommender.ts';
import type { Run } from './run.ts';

export interface Verdict {
  /** `ranker`, or the source that is served because the ranker did not beat it on validation. */
  readonly served: string;
  /** On users whom the ranker was not fitted on, as are the areas under ROC and PR. */
  readonly validation: {
    readonly metric: string;
    readonly users: number;
    /** Of `ranker`, and of each source's own proposals. A source that is served is scored as it is served. */
    readonly scores: Readonly<Record<string, number>>;
    readonly candidateRecall: number;
  };
}

const DEFAULT_METRIC = 'ndcg@30';

/** No source has a space in its name. */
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
  const { user, item, rating } = heldOut;
  const isKept = (_: number, row: number): boolean => chosen.has(userRows[user[row]]);
  const rows = {
    ...heldOut,
    user: user.filter(isKept),
    item: item.filter(isKept),
    rating: rating.filter(isKept),
  };
  const ranker = new TwoStageModel(stage, weights, 'ranker');
  const scorer: Scorer = {
    ...new Recommender(als, ranker).scorer(),
    async *topItems(users, k) {
      for await (const { rivals, filled = {}, ...batch } of ranker.topItems(users, k, {
        session,
        compare: true,
      })) {
        const renamed = Object.entries(filled).map(([name, lists]) => [filledName(name), lists]);
        yield { ...batch, rivals: { ...rivals, ...Object.fromEntries(renamed) } };
      }
    },
  };
  const options = { metrics: [metric], relevantFrom: job.evaluate?.relevantFrom };
  const { scoredUsers, sources = {}, candidateRecall = 0 } = await evaluate(scorer, rows, options);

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
