import type { EncodedInteractions, Interactions } from '@halfstep/interactions';

/** Rows that nothing will clean or split, and so need no table. */
export interface EncodedRows extends Pick<Interactions, 'workspace' | 'rowCount' | 'hasRating'> {
  readonly encoded: EncodedInteractions;
  readonly lastTime: number | undefined;
}

export type Rows = Interactions | EncodedRows;
