import { allRows } from '@halfstep/kernel';
import { factorsAmong, requireVectors, type Model } from '@halfstep/model';
import { memoryBudget } from '@halfstep/resources';
import type { ResultTable, Side } from '@halfstep/tables';
import { asServed } from './served-model.ts';

const VALUES_A_BATCH = 2 ** 18;

/** The vectors of all users, or of the items that may be recommended, for a vector store. */
export function factorTable(given: Model, side: Side): ResultTable {
  const model = asServed(given);
  const vectors = requireVectors(model, 'publish.factors');
  const [{ width }, { ids, labels }, { lookalikes } = {}] = [vectors, model[side], model.parts.catalogue];
  const factors =
    side === 'users' ? vectors.users.factors : factorsAmong(vectors, { items: model.items, lookalikes });
  const trainedRows = side === 'users' ? undefined : ids.indicesIn(vectors.items.ids);
  const isListed = (row: number): boolean =>
    !trainedRows ||
    (model.offered?.[row] !== 0 &&
      (trainedRows[row] >= 0 || (lookalikes?.offsets[row + 1] ?? 0) > (lookalikes?.offsets[row] ?? 0)));
  async function* batches(): ResultTable['batches'] {
    const [all, step] = [allRows(ids.size).filter(isListed), Math.ceil(VALUES_A_BATCH / width)];
    for (let start = 0; start < all.length; start += step) {
      const rows = all.subarray(start, start + step);
      const names = labels ? [Array.from(rows, (row) => labels.get(row))] : [];
      yield {
        length: rows.length,
        values: [{ dictionary: ids, rows }, { vectors: factors.select(rows), width }, ...names],
      };
      memoryBudget.tidy();
    }
  }
  const columns: ResultTable['columns'] = [
    { name: 'id', type: 'text' },
    { name: 'features', type: 'vector' },
    ...(labels ? [{ name: 'label', type: 'text' } as const] : []),
  ];
  return { columns, key: ['id'], batches: batches() };
}
