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
      top: (wanted) => kernel.topK({ ...wanted, queries, candidates: index, rank }),
      score({ offsets, columns }) {
        const owners = new Int32Array(columns.length);
        for (let user = 0; user < users.length; user++) owners.fill(user, offsets[user], offsets[user + 1]);
        return kernel.dots(queries, owners, factors, columns, rank);
      },
    };
  },
};
