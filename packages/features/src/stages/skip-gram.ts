import { setImmediate } from 'node:timers/promises';
import { SeededRandom } from '@halfstep/data';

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

/**
 * The inner nodes of the Huffman tree above each word, as `2 * node + turn`. Each path is filled up to a
 * multiple of four with a spare node that stays zero.
 */
interface Paths {
  readonly offsets: Int32Array;
  readonly steps: Int32Array;
  readonly spare: number;
}

/** Beyond this margin a node is left alone, as in the original word2vec. */
const MAX_MARGIN = 6;
const LEAST_RATE = 1e-4;
const WORDS_BETWEEN_PAUSES = 50_000;

/** Skip-gram with hierarchical softmax (Mikolov et al., 2013). Returns a row for each word. */
export async function trainSkipGram(
  { words, ends, counts }: Corpus,
  { vectorSize, windowSize, stepSize, maxIter, seed }: SkipGramParams,
  signal?: AbortSignal,
): Promise<Float32Array> {
  const random = new SeededRandom(seed);
  const paths = huffmanPaths(counts);
  // Doubles, because converting floats costs more here than the memory saves.
  const vectors = new Float64Array(counts.length * vectorSize).map(
    () => (random.uniform() - 0.5) / vectorSize,
  );
  const nodes = new Float64Array((paths.spare + 1) * vectorSize);
  const change = new Float64Array(vectorSize);
  let [done, nextPause] = [0, 0];
  for (let iteration = 0; iteration < maxIter; iteration++) {
    let start = 0;
    for (const end of ends) {
      const rate = stepSize * Math.max(1 - done / (maxIter * words.length + 1), LEAST_RATE);
      for (let at = start; at < end; at++) {
        const reach = random.between(1, windowSize);
        for (let near = Math.max(at - reach, start); near <= at + reach && near < end; near++)
          if (near !== at)
            trainPair(vectors, words[near] * vectorSize, nodes, paths, words[at], rate, change);
      }
      done += end - start;
      start = end;
      if (done < nextPause) continue;
      nextPause = done + WORDS_BETWEEN_PAUSES;
      await setImmediate();
      signal?.throwIfAborted();
    }
  }
  return Float32Array.from(vectors);
}

/** Moves the vector at `from` to predict `word` better. Four nodes at a time share each load of the vector. */
function trainPair(
  vectors: Float64Array,
  from: number,
  nodes: Float64Array,
  { offsets, steps, spare }: Paths,
  word: number,
  rate: number,
  change: Float64Array,
): void {
  const size = change.length;
  for (let step = offsets[word]; step < offsets[word + 1]; step += 4) {
    const a = (steps[step] >> 1) * size;
    const b = (steps[step + 1] >> 1) * size;
    const c = (steps[step + 2] >> 1) * size;
    const d = (steps[step + 3] >> 1) * size;
    let marginA = 0;
    let marginB = 0;
    let marginC = 0;
    let marginD = 0;
    for (let at = 0; at < size; at++) {
      const value = vectors[(from + at) | 0];
      marginA += value * nodes[(a + at) | 0];
      marginB += value * nodes[(b + at) | 0];
      marginC += value * nodes[(c + at) | 0];
      marginD += value * nodes[(d + at) | 0];
    }
    const pullA = rate * pull(marginA, steps[step], spare);
    const pullB = rate * pull(marginB, steps[step + 1], spare);
    const pullC = rate * pull(marginC, steps[step + 2], spare);
    const pullD = rate * pull(marginD, steps[step + 3], spare);
    for (let at = 0; at < size; at++) {
      const value = vectors[(from + at) | 0];
      const nodeA = nodes[(a + at) | 0];
      const nodeB = nodes[(b + at) | 0];
      const nodeC = nodes[(c + at) | 0];
      const nodeD = nodes[(d + at) | 0];
      change[at] += pullA * nodeA + pullB * nodeB + (pullC * nodeC + pullD * nodeD);
      nodes[(a + at) | 0] = nodeA + pullA * value;
      nodes[(b + at) | 0] = nodeB + pullB * value;
      nodes[(c + at) | 0] = nodeC + pullC * value;
      nodes[(d + at) | 0] = nodeD + pullD * value;
    }
  }
  for (let at = 0; at < size; at++) {
    vectors[from + at] += change[at];
    change[at] = 0;
  }
}

function pull(margin: number, step: number, spare: number): number {
  if (step >> 1 === spare || Math.abs(margin) >= MAX_MARGIN) return 0;
  return 1 - (step & 1) - 1 / (1 + Math.exp(-margin));
}

/** Leaves and joined nodes each form a queue in rising weight, so the two lightest are at their heads. */
function huffmanPaths(counts: readonly number[]): Paths {
  const size = counts.length;
  const weights = [...counts];
  const above = new Int32Array(2 * size - 1);
  let [leaf, joined] = [size - 1, size];
  for (let node = 0; node < size - 1; node++) {
    let weight = 0;
    for (const turn of [0, 1]) {
      const lightest = leaf >= 0 && weights[leaf] < (weights[joined] ?? Infinity) ? leaf-- : joined++;
      above[lightest] = 2 * node + turn;
      weight += weights[lightest];
    }
    weights.push(weight);
  }
  const spare = size - 1;
  const offsets = new Int32Array(size + 1);
  const steps: number[] = [];
  for (let word = 0; word < size; word++) {
    for (let at = word; at < above.length - 1; at = size + (above[at] >> 1)) steps.push(above[at]);
    while (steps.length % 4 > 0) steps.push(2 * spare);
    offsets[word + 1] = steps.length;
  }
  return { offsets, steps: Int32Array.from(steps), spare };
}
