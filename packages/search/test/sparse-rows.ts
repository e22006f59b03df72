import type { TextIndex } from '../src/text/bm25.ts';
import type { ContentIndex } from '../src/text/content-index.ts';
import { moreLikeThis } from '../src/text/more-like-this.ts';

export function listOf(top: { rows: Int32Array; scores: Float32Array }, k: number, query = 0) {
  const places = Array.from({ length: k }, (_, place) => query * k + place);
  return places.filter((place) => top.rows[place] >= 0).map((place) => [top.rows[place], top.scores[place]]);
}

/** The embedded index behind a search server's interface, so that the two can be compared. */
export function embeddedIndex(index: TextIndex): ContentIndex {
  return { moreLikeThis: async (search) => moreLikeThis(index, search), close: async () => undefined };
}
