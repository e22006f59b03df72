import { rankItems, topOfRanking, type ItemRanking } from '@halfstep/model';
import type { PagedArray } from '@halfstep/resources';
import type { BuiltInData, CandidateSource } from './source.ts';

export const DAY_SECONDS = 86_400;
const MEDIAN_SAMPLE = 100_000;

/** A source that proposes the same items to everyone: those that `scoresOf` scores above 0, best first. */
function rankingSource(
  name: string,
  scoresOf: (data: BuiltInData) => Float32Array,
): CandidateSource<ItemRanking> {
  return {
    name,
    fit(data) {
      const { order, scores } = rankItems(scoresOf(data as BuiltInData));
      return { order: order.filter((item) => scores[item] > 0), scores };
    },
    open: (ranking) => ({
      top: (wanted) => topOfRanking(ranking, wanted),
      score: ({ columns }) => new Float32Array(columns.length).map((_, at) => ranking.scores[columns[at]]),
    }),
  };
}

export const popularitySource = rankingSource('popularity', ({ popularity }) => popularity.map(Math.log1p));

/** Popularity in which a row counts less with age. */
export const trendingSource = rankingSource('trending', ({ likes, items, settings }) => {
  const sums = new Float64Array(items.size);
  if (!likes.ages) return Float32Array.from(sums);
  const halfLife = settings.trendingDays
    ? settings.trendingDays * DAY_SECONDS
    : medianOf(likes.ages) / 10 + 1;
  for (const { columns, ages = [] } of likes.blocks())
    columns.forEach((item, entry) => (sums[item] += 2 ** (-ages[entry] / halfLife)));
  return Float32Array.from(sums, Math.log1p);
});

/** What the curators took last, or without times what most of them took. */
export const curationSource = rankingSource('curation', ({ users, likes, items, settings }) => {
  const scores = new Float32Array(items.size);
  for (const user of new Set(settings.curators?.map((id) => users.find(id)))) {
    if (user < 0) continue;
    const { columns, ages } = likes.of(Int32Array.of(user));
    for (const [entry, item] of columns.entries()) {
      scores[item] = ages
        ? Math.max(scores[item], 1 / Math.log2(2 + ages[entry] / DAY_SECONDS))
        : scores[item] + 1;
    }
  }
  return scores;
});

function medianOf(values: PagedArray<Int32Array>): number {
  const step = Math.ceil(values.length / MEDIAN_SAMPLE);
  const sample = new Int32Array(Math.ceil(values.length / step));
  let [start, taken] = [0, 0];
  for (const some of values.slices()) {
    for (; taken * step < start + some.length; taken++) sample[taken] = some[taken * step - start];
    start += some.length;
  }
  sample.sort();
  return sample[sample.length >> 1] ?? 0;
}
