import { measure, parseMetric, summarise, type Estimates } from '@halfstep/evaluation';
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
  const options = { metrics: [metric], relevantFrom: job.evaluate?.relevantFrom, session, overallOnly: true };
  const measured = await measure(compared, rows, options).finally(rows.release);

  const estimatesOf = (name: string): Estimates => measured.sources?.get(name) ?? new Map();
  const asServed = (name: string): Estimates => estimatesOf(name === 'ranker' ? name : filledName(name));
  const scoreOf = (name: string): number => asServed(name).get(metric)?.value ?? 0;
  const names = [...plan.sources, 'ranker'];
  const served = names.reduce((best, name) => (scoreOf(name) > scoreOf(best) ? name : best));
  const {
    scoredUsers,
    sources,
    sourceIntervals,
    againstSources,
    candidateRecall = 0,
  } = summarise({
    ...measured,
    served,
    overall: { ...measured.overall, model: asServed(served) },
    sources: new Map(names.map((name) => [name, name === served ? asServed(name) : estimatesOf(name)])),
  });
  const ofMetric = <Value>(bySource: Record<string, Record<string, Value>> = {}): Record<string, Value> =>
    Object.fromEntries(
      Object.entries(bySource).flatMap(([name, values]) =>
        metric in values ? [[name, values[metric]]] : [],
      ),
    );
  const noise = { intervals: ofMetric(sourceIntervals), differences: ofMetric(againstSources) };
  return {
    served,
    validation: { metric, users: scoredUsers, scores: ofMetric(sources), ...noise, candidateRecall },
  };
}
