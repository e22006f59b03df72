import type { TopK } from '@halfstep/kernel';
import { allRows, rowLengths } from '@halfstep/search';
import { columnCounts, entryOf } from '../rows.ts';
import type { CandidateSource, SourceData, Wanted } from './source.ts';

/** One order of the items, the same for every user. */
export type Chart = { readonly order: Int32Array; readonly scores: Float32Array };

export const DAY_SECONDS = 86_400;
const MEDIAN_SAMPLE = 100_000;

export function chartOf(scores: Float32Array): Chart {
  const order = allRows(scores.length).sort((left, right) => scores[right] - scores[left] || right - left);
  return { order, scores };
}

export function topOfChart({ order, scores }: Chart, { k, exclude, allowed }: Wanted): TopK {
  const count = exclude.offsets.length - 1;
  const open = firstAllowed(order, allowed, k + longestRow(exclude));
  const top = { rows: new Int32Array(count * k).fill(-1), scores: new Float32Array(count * k) };
  for (let user = 0; user < count; user++) {
    for (let place = 0, filled = 0; place < open.length && filled < k; place++) {
      if (entryOf(exclude, user, open[place]) >= 0) continue;
      top.rows[user * k + filled] = open[place];
      top.scores[user * k + filled++] = scores[open[place]];
    }
  }
  return top;
}

function longestRow({ offsets }: Wanted['exclude']): number {
  return rowLengths(offsets).reduce((most, length) => Math.max(most, length), 0);
}

function firstAllowed(order: Int32Array, allowed: Uint8Array, count: number): number[] {
  const items: number[] = [];
  for (let place = 0; place < order.length && items.length < count; place++)
    if (allowed[order[place]] === 1) items.push(order[place]);
  return items;
}

function chartSource(name: string, scoresOf: (data: SourceData) => Float32Array): CandidateSource<Chart> {
  return {
    name,
    fit(data) {
      const { order, scores } = chartOf(scoresOf(data));
      return { order: order.filter((item) => scores[item] > 0), scores };
    },
    open: (chart) => ({
      top: (wanted) => topOfChart(chart, wanted),
      score: ({ columns }) => new Float32Array(columns.length).map((_, at) => chart.scores[columns[at]]),
    }),
  };
}

export function logPopularity({ liked, items }: Pick<SourceData, 'liked' | 'items'>): Float32Array {
  return columnCounts(liked, items.size).map(Math.log1p);
}

export const popularitySource = chartSource('popularity', logPopularity);

/** Popularity in which a row counts less with age. */
export const trendingSource = chartSource('trending', ({ liked, items, ages, settings }) => {
  const sums = new Float64Array(items.size);
  if (!ages) return Float32Array.from(sums);
  const halfLife = settings.trendingDays ? settings.trendingDays * DAY_SECONDS : medianOf(ages) / 10 + 1;
  liked.columns.forEach((item, entry) => (sums[item] += 2 ** (-ages[entry] / halfLife)));
  return Float32Array.from(sums, Math.log1p);
});

/** What the curators took last, or without times what most of them took. */
export const curationSource = chartSource('curation', ({ users, liked, items, ages, settings }) => {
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
