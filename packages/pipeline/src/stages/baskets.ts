import { counted, formatCount } from '@halfstep/errors';
import {
  countRows,
  DerivedTables,
  encodeInteractions,
  sortRatings,
  type Interactions,
} from '@halfstep/interactions';
import type { Model } from '@halfstep/model';
import { PagedRows } from '@halfstep/resources';
import { warn, type Run } from './run.ts';

/** The distinct items of each basket. A basket belongs to one user, since orders may be numbered for each apart. */
export async function basketsOf(
  run: Run,
  rows: Interactions,
  { items, params }: Model,
): Promise<PagedRows | undefined> {
  if (!rows.hasBasket) return undefined;
  const { workspace, table } = rows;
  const blank = await countRows({ workspace, table: `(FROM ${table} WHERE basket IS NULL)` });
  if (blank > 0)
    warn(
      run,
      `${formatCount(blank)} of the ${counted(rows.rowCount, 'row')} have no basket, and so count for no co-occurrence.`,
    );
  return DerivedTables.use(workspace, async (derived) => {
    const view = await derived.create(
      'VIEW',
      'baskets',
      `SELECT position, concat(strlen("user"), ':', "user", basket) AS "user", item, 1::FLOAT AS rating
       FROM ${table} WHERE basket IS NOT NULL ${params.implicitPrefs ? 'AND rating > 0' : ''}`,
    );
    const rowCount = await countRows({ workspace, table: view });
    if (rowCount === 0) return undefined;
    const encoded = await encodeInteractions(
      { ...rows, table: view, rowCount },
      { onProgress: run.progress },
    );
    const sorted = await sortRatings(encoded, { duplicates: 'latest', session: run.session }).finally(
      encoded.release,
    );
    const { offsets, columns, values } = sorted.rows;
    return new PagedRows(offsets, columns.through(sorted.items.indicesIn(items.ids)), values);
  });
}
