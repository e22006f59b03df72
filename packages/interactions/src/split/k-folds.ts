import { DerivedTables } from '../derive/derived-tables.ts';
import type { Interactions } from '../interactions.ts';
import { drawRows } from './draws.ts';
import { checkHasRows, makeParts, type Parts } from './parts.ts';

export interface Folds {
  readonly folds: readonly Parts[];
  /** Frees every fold. They do not depend on the table that they came from. */
  readonly drop: () => Promise<void>;
}

/** Deals the distinct pairs into k test parts of equal size, each with all other rows for training. */
export async function kFolds(interactions: Interactions, k: number, seed = 0): Promise<Folds> {
  checkHasRows(interactions);
  return DerivedTables.keep(interactions.workspace, async (tables) => {
    const shares = Array.from({ length: k }, (_, fold) => fold / k);
    const { table, bounds } = await drawRows(interactions, seed, shares, tables);
    const remedy = `There are fewer distinct pairs than the ${k} folds. Use fewer folds, or more data.`;
    const folds: Parts[] = [];
    for (let fold = 0; fold < k; fold++) {
      const isTest = `split_key >= ${bounds[fold]}${fold + 1 < k ? ` AND split_key < ${bounds[fold + 1]}` : ''}`;
      folds.push(await makeParts(interactions, { table, isTest, remedy }, tables));
    }
    return { folds, drop: tables.drop };
  });
}
