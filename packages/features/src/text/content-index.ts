import type { TopK } from '@halfstep/kernel';
import type { TextIndex } from './bm25.ts';
import { moreLikeThis, type ContentSearch } from './more-like-this.ts';

/** Finds items by their text, here or on a search server. Items are dense ids, and ties go to the larger. */
export interface ContentIndex {
  moreLikeThis(search: ContentSearch): Promise<TopK>;
  close(): Promise<void>;
}

/** Searches on this thread. A task that holds the index as a block calls `moreLikeThis` itself. */
export function embeddedIndex(index: TextIndex): ContentIndex {
  return { moreLikeThis: async (search) => moreLikeThis(index, search), close: async () => undefined };
}
