import type { SkipGramBatch } from '../kernel.ts';

/** Beyond this margin a node is left alone, as in the original word2vec. */
const MAX_MARGIN = 6;

export function skipGram({ vectors, nodes, rank, paths, words, contexts, rate }: SkipGramBatch): void {
  const change = new Float64Array(rank);
  for (let pair = 0; pair < words.length; pair++) {
    const vector = contexts[pair] * rank;
    change.fill(0);
    for (let step = paths.offsets[words[pair]]; step < paths.offsets[words[pair] + 1]; step++) {
      const node = (paths.columns[step] >> 1) * rank;
      let margin = 0;
      for (let at = 0; at < rank; at++) margin += vectors[vector + at] * nodes[node + at];
      if (Math.abs(margin) >= MAX_MARGIN) continue;
      const pull = rate * (1 - (paths.columns[step] & 1) - 1 / (1 + Math.exp(-margin)));
      for (let at = 0; at < rank; at++) {
        change[at] += pull * nodes[node + at];
        nodes[node + at] += pull * vectors[vector + at];
      }
    }
    for (let at = 0; at < rank; at++) vectors[vector + at] += change[at];
  }
}
