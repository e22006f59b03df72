import { setImmediate } from 'node:timers/promises';
import { loadKernel, SeededRandom, type SparseRows } from '@halfstep/kernel';

export interface SkipGramParams {
  readonly vectorSize: number;
  readonly windowSize: number;
  readonly stepSize: number;
  readonly maxIter: number;
  readonly seed: number;
}

/** Sentences of word numbers, back to back. `counts` has each word's frequency, the commonest first. */
export interface Corpus {
  readonly words: Int32Array;
  readonly ends: readonly number[];
  readonly counts: readonly number[];
}

const LEAST_RATE = 1e-4;
/** Pairs are trained in batches of this size, and the learning rate decays after each batch. */
const BATCH_PAIRS = 50_000;

/** Skip-gram with hierarchical softmax (Mikolov et al., 2013). Returns a row for each word. */
export async function trainSkipGram(
  { words, ends, counts }: Corpus,
  { vectorSize: rank, windowSize, stepSize, maxIter, seed }: SkipGramParams,
  signal?: AbortSignal,
): Promise<Float32Array> {
  const random = new SeededRandom(seed);
  const vectors = new Float32Array(counts.length * rank).map(() => (random.uniform() - 0.5) / rank);
  const model = { vectors, nodes: new Float32Array(vectors.length), rank, paths: huffmanPaths(counts) };
  const [centres, contexts] = [new Int32Array(BATCH_PAIRS), new Int32Array(BATCH_PAIRS)];
  let pairCount = 0;
  let rate = stepSize;
  const trainBatch = async (wordsDone: number): Promise<void> => {
    const pairs = { words: centres.subarray(0, pairCount), contexts: contexts.subarray(0, pairCount) };
    loadKernel().skipGram({ ...model, ...pairs, rate });
    pairCount = 0;
    rate = stepSize * Math.max(1 - wordsDone / (maxIter * words.length + 1), LEAST_RATE);
    await setImmediate();
    signal?.throwIfAborted();
  };
  for (let iteration = 0; iteration < maxIter; iteration++) {
    let start = 0;
    for (const end of ends) {
      for (let at = start; at < end; at++) {
        const radius = random.between(1, windowSize);
        for (let near = Math.max(at - radius, start); near <= at + radius && near < end; near++) {
          if (near === at) continue;
          centres[pairCount] = words[at];
          contexts[pairCount++] = words[near];
          if (pairCount === BATCH_PAIRS) await trainBatch(iteration * words.length + at);
        }
      }
      start = end;
    }
    await trainBatch((iteration + 1) * words.length);
  }
  return vectors;
}

/**
 * Gives each word's path through the Huffman tree, with each step as 2 × inner node + branch. Leaves and
 * inner nodes each form a queue in rising weight, so the two lightest are always at the queues' heads.
 */
function huffmanPaths(counts: readonly number[]): SparseRows {
  const size = counts.length;
  const weights = [...counts];
  const parents = new Int32Array(2 * size - 1);
  let [leaf, joined] = [size - 1, size];
  for (let node = 0; node < size - 1; node++) {
    let weight = 0;
    for (const turn of [0, 1]) {
      const lightest = leaf >= 0 && weights[leaf] < (weights[joined] ?? Infinity) ? leaf-- : joined++;
      parents[lightest] = 2 * node + turn;
      weight += weights[lightest];
    }
    weights.push(weight);
  }
  const offsets = new Int32Array(size + 1);
  const steps: number[] = [];
  for (let word = 0; word < size; word++) {
    for (let at = word; at < parents.length - 1; at = size + (parents[at] >> 1)) steps.push(parents[at]);
    offsets[word + 1] = steps.length;
  }
  return { offsets, columns: Int32Array.from(steps) };
}
