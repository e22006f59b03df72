import type { Block } from '@halfstep/executor';
import { allRows, joinRows, rowOf, selectDenseRows, selectRows } from '@halfstep/kernel';
import type { Assortment } from '@halfstep/model';
import type { MeaningBlock, WordBlock } from './pairs/matches.ts';
import type { ProfileBlock } from './profiles/encoder.ts';
import type { Snapshot, SnapshotBlocks } from './snapshot.ts';

/**
 * The snapshot for the items as their table now stands. Their text and eligibility are the table's. The encoders of
 * the other features are not kept, so an item keeps the profile that it had, and a new one borrows.
 */
export function reassort(snapshot: Snapshot, assortment: Assortment): Snapshot {
  const { blocks, catalogue } = snapshot;
  const { items, eligible, terms } = assortment;
  const isSame = items.ids.size === catalogue.ids.size;
  return {
    ...snapshot,
    catalogue: items,
    blocks: {
      ...blocks,
      known: { ...blocks.known, eligible },
      terms: blocks.terms && (terms ?? blocks.terms),
      ...(!isSame && borrowedBlocks(snapshot, assortment)),
    },
  };
}

/** A new item has the numbers of one that the table lacks, and the categories and vectors of its nearest lookalike. */
function borrowedBlocks(
  { als, blocks, catalogue, plan }: Snapshot,
  { items, lookalikes }: Assortment,
): Pick<SnapshotBlocks, 'items' | 'words' | 'meanings'> {
  const blank = catalogue.ids.size;
  const ownRows = items.ids.indicesIn(catalogue.ids);
  const lentRows = ownRows.map((row, item) => {
    const nearest = row < 0 ? lookalikes && rowOf(lookalikes, item).at(0) : undefined;
    return nearest === undefined ? row : catalogue.ids.indexOf(als.items.ids.id(nearest));
  });
  /** These blocks have more rows after those of the items, and the last is blank. */
  const rowsIn = (chosen: Int32Array, rowCount: number): Int32Array =>
    joinRows([chosen.map((row) => (row < 0 ? rowCount - 1 : row)), allRows(rowCount).subarray(blank)])
      .columns;

  const profiles = blocks.items as ProfileBlock;
  const dense = selectDenseRows(profiles.dense, plan.layout.items.dense.length, rowsIn(ownRows, blank + 1));
  const words = blocks.words as WordBlock | undefined;
  return {
    items: { ...selectRows(profiles, rowsIn(lentRows, blank + 1)), dense },
    words: words && { ...words, ...selectRows(words, rowsIn(lentRows, words.offsets.length - 1)) },
    meanings: blocks.meanings && borrowedMeanings(blocks.meanings as MeaningBlock),
  };

  /** With no text of the users there is no blank row, so one is added. */
  function borrowedMeanings({ vectors, width }: MeaningBlock): Block {
    const padded = new Float32Array(vectors.length + width[0]);
    padded.set(vectors);
    return { width, vectors: selectDenseRows(padded, width[0], rowsIn(lentRows, padded.length / width[0])) };
  }
}
