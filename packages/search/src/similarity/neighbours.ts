import type { Session } from '@halfstep/executor';
import { SeededRandom, type TopBatch } from '@halfstep/kernel';

export interface NeighbourSearch {
  /** The rows to find neighbours for. A row is never its own. */
  readonly queries: Int32Array;
  readonly k: number;
  /** A byte for each row; 0 keeps it from being returned. */
  readonly allowed?: Uint8Array;
  readonly session?: Session;
}

/** Rows that can be compared by cosine. Every search yields true cosines, in the order of its queries. */
export interface Neighbourhood {
  exact(search: NeighbourSearch): AsyncIterable<TopBatch>;
  /** Searches that may miss neighbours, cheapest first, for as long as they would beat the exact one. */
  shortcuts(search: NeighbourSearch): AsyncIterable<Shortcut>;
}

export interface Shortcut {
  /** Its name and setting, to follow "by" in a sentence. */
  readonly method: string;
  search(queries: Int32Array, session?: Session): AsyncIterable<TopBatch>;
}

export interface Approximation {
  /** `exact search` where nothing quicker finds enough. */
  readonly method: string;
  /** The share of the true neighbours that were found, for `sampled` queries. */
  readonly recall: number;
  readonly sampled: number;
}

export interface NeighbourOptions extends NeighbourSearch {
  readonly minScore?: number;
  readonly approximate?: boolean;
  /** Called before the first result of an approximate run. */
  readonly onApproximation?: (report: Approximation) => void;
}

const TARGET_RECALL = 0.95;
const SAMPLE_QUERIES = 400;
/** With fewer queries than this, choosing a shortcut costs more than the shortcut saves. */
const MIN_APPROXIMATE_QUERIES = 10 * SAMPLE_QUERIES;
/** Two sums of the same products can differ by this much. */
const SCORE_ROUNDING = 1e-6;

/** The `k` nearest of each query, streamed. */
export async function* findNeighbours(
  rows: Neighbourhood,
  options: NeighbourOptions,
): AsyncGenerator<TopBatch> {
  const shortcut = options.approximate ? await chooseShortcut(rows, options) : undefined;
  const batches = shortcut ? shortcut.search(options.queries, options.session) : rows.exact(options);
  for await (const batch of batches) yield settle(batch, options.minScore);
}

/** Takes the cheapest shortcut that reaches the target recall on one sample, and measures it on another. */
async function chooseShortcut(rows: Neighbourhood, options: NeighbourOptions): Promise<Shortcut | undefined> {
  const { queries, minScore, onApproximation } = options;
  if (queries.length >= MIN_APPROXIMATE_QUERIES) {
    const sample = sampleOf(queries, 2 * SAMPLE_QUERIES);
    const [trial, check] = [sample.subarray(0, SAMPLE_QUERIES), sample.subarray(SAMPLE_QUERIES)];
    const truth = await scoreLists(rows.exact({ ...options, queries: sample }), minScore);
    // Trials run on this thread: sending each one's index to the workers would take longer.
    const recallOf = async (shortcut: Shortcut, asked: Int32Array): Promise<number> =>
      recall(asked, await scoreLists(shortcut.search(asked), minScore), truth);
    for await (const shortcut of rows.shortcuts(options)) {
      if ((await recallOf(shortcut, trial)) < TARGET_RECALL) continue;
      onApproximation?.({
        method: shortcut.method,
        recall: await recallOf(shortcut, check),
        sampled: check.length,
      });
      return shortcut;
    }
  }
  onApproximation?.({ method: 'exact search', recall: 1, sampled: 0 });
  return undefined;
}

/** The same `count` of the rows every time, in a random order. */
export function sampleOf(rows: Int32Array, count: number): Int32Array {
  const random = new SeededRandom(count);
  const shuffled = rows.slice();
  for (let place = 0; place < Math.min(count, rows.length); place++) {
    const other = random.between(place, rows.length - 1);
    [shuffled[place], shuffled[other]] = [shuffled[other], shuffled[place]];
  }
  return shuffled.slice(0, count);
}

type ScoreLists = Map<number, Float32Array>;

async function scoreLists(
  batches: AsyncIterable<TopBatch>,
  minScore: number | undefined,
): Promise<ScoreLists> {
  const lists: ScoreLists = new Map();
  for await (const batch of batches) {
    const { queries, k, rows, scores } = settle(batch, minScore);
    queries.forEach((query, place) => {
      const isFilled = (_: number, rank: number): boolean => rows[place * k + rank] >= 0;
      lists.set(query, scores.subarray(place * k, (place + 1) * k).filter(isFilled));
    });
  }
  return lists;
}

/** Compares scores, not rows, so that a neighbour which ties with the last true one counts as found. */
function recall(queries: Int32Array, found: ScoreLists, truth: ScoreLists): number {
  let [hits, wanted] = [0, 0];
  for (const query of queries) {
    const best = truth.get(query) ?? [];
    const near = found.get(query)?.filter((score) => score >= best[best.length - 1] - SCORE_ROUNDING);
    hits += Math.min(near?.length ?? 0, best.length);
    wanted += best.length;
  }
  return wanted === 0 ? 1 : hits / wanted;
}

/** Empties the places below `minScore`, and keeps rounding from pushing a cosine past ±1 or below the bar. */
function settle(batch: TopBatch, minScore = -Infinity): TopBatch {
  const { rows, scores } = batch;
  for (let place = 0; place < rows.length; place++) {
    if (scores[place] < minScore - SCORE_ROUNDING) rows[place] = -1;
    scores[place] = Math.min(Math.max(scores[place], -1), 1);
  }
  return batch;
}
