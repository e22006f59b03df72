import { buildTextIndex, moreLikeThis, type TermCounts, type TextIndex } from '@halfstep/search';
import type { CandidateSource } from './source.ts';

/** "More like this" on the user's recent items, over the embedded index. */
export const contentSource: CandidateSource<TextIndex> = {
  name: 'content',
  fit: ({ terms }) => buildTextIndex(terms as TermCounts),
  open(index, { recent }, { content }) {
    const search = { liked: recent, options: content };
    return {
      top: (wanted) => moreLikeThis(index, { ...search, ...wanted }),
      score: (extra) => moreLikeThis(index, { ...search, k: 0, extra }).extraScores,
    };
  },
};
