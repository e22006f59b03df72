import { loadKernel, type CandidateIndex } from '@halfstep/kernel';
import type { CandidateSource } from './source.ts';

export const alsSource: CandidateSource<CandidateIndex & { factors: Float32Array }> = {
  name: 'als',
  fit: ({ factors, eligible }) => ({
    ...loadKernel().indexCandidates(factors, factors.length / eligible.length, eligible),
    factors,
  }),
  open({ factors, ...index }, { users, factors: queries }) {
    const kernel = loadKernel();
    const rank = queries.length / users.length;
    return {
      top({ k, exclude, allowed }) {
        // The allowed items are a subset of the indexed ones, so if they are as many, the index can be used as it is.
        const isIndexed = countOnes(allowed) === index.order.length;
        const candidates = isIndexed ? index : kernel.indexCandidates(factors, rank, allowed);
        return kernel.topK({ queries, candidates, rank, k, exclude });
      },
      score({ offsets, columns }) {
        const owners = new Int32Array(columns.length);
        for (let user = 0; user < users.length; user++) owners.fill(user, offsets[user], offsets[user + 1]);
        return kernel.dots(queries, owners, factors, columns, rank);
      },
    };
  },
};

function countOnes(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at++) count += bytes[at];
  return count;
}
