import { rankItems, topOfRanking, type ItemRanking } from '@halfstep/model';
import type { CandidateSource, SourceData } from './source.ts';

export const DAY_SECONDS = 86_400;
const MEDIAN_SAMPLE = 100_000;

/** A source that proposes the same items to everyone: those that `scoresOf` scores above 0, best first. */
function rankingSource(
  name: string,
  scoresOf: (data: SourceData) => Float32Array,
): CandidateSource<ItemRanking> {
  return {
    name,
    fit(data) {
      const { order, scores } = rankItems(scoresOf(data));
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
export const trendingSource = rankingSource('trending', ({ liked, items, ages, settings }) => {
  const sums = new Float64Array(items.size);
  if (!ages) return Float32Array.from(sums);
  const halfLife = settings.trendingDays ? settings.trendingDays * DAY_SECONDS : medianOf(ages) / 10 + 1;
  liked.columns.forEach((item, entry) => (sums[item] += 2 ** (-ages[entry] / halfLife)));
  return Float32Array.from(sums, Math.log1p);
});

/** What the curators took last, or without times what most of them took. */
export const curationSource = rankingSource('curation', ({ users, liked, items, ages, settings }) => {
  const scores = new Float32Array(items.size);
  for (const user of new Set(settings.curators?.map((id) => users.find(id)))) {
    if (user < 0) continue;
    for (let entry = liked.offsets[user]; entry < liked.offsets[user + 1]; entry++) {
      const item = liked.columns[entry];
      scores[item] = ages
        ? Math.max(scores[item], 1 / Math.log2(2 + ages[entry] / DAY_SECONDS))
        : scores[item] + 1;
    }
  }
  return scores;
});

function medianOf(values: Int32Array): number {
  const step = Math.ceil(values.length / MEDIAN_SAMPLE);
  const sample = values.filter((_, at) => at % step === 0).sort();
  return sample[sample.length >> 1] ?? 0;
}
