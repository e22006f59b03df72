import type { TopK } from '@halfstep/kernel';
import type { ContentSearch } from './more-like-this.ts';

/** Finds items by their text on a search server. Items are dense ids, and ties go to the larger. */
export interface ContentIndex {
  moreLikeThis(search: ContentSearch): Promise<TopK>;
  close(): Promise<void>;
}
