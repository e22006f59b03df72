import { formatCount, HalfstepError } from '@halfstep/errors';
import { streamChunks } from '@halfstep/tables';
import type { EncodedInteractions, Interactions } from '../interactions.ts';
import { IdIndex } from './id-index.ts';
import { encodeIntegers } from './integer-ids.ts';

export const MAX_ROWS = 2 ** 31 - 1;

interface EncodedColumn {
  readonly column: string;
  readonly ids: Int32Array;
  /** Only text ids need an index. It is built once the column shows an id that is not a small integer. */
  index?: IdIndex;
}

export async function encodeInteractions(
  interactions: Interactions,
  { withTime = false }: { readonly withTime?: boolean } = {},
): Promise<EncodedInteractions> {
  const { workspace, table, rowCount, hasTime } = interactions;
  if (rowCount > MAX_ROWS) {
    throw new HalfstepError(
      'TOO_MANY_ROWS',
      `${formatCount(rowCount)} interactions are over the limit of ${formatCount(MAX_ROWS)}. Train on fewer, such as the most recent.`,
    );
  }
  const [user, item] = [new Int32Array(rowCount), new Int32Array(rowCount)];
  const rating = new Float32Array(rowCount);
  const time = withTime && hasTime ? new Float64Array(rowCount) : undefined;
  const sides: EncodedColumn[] = [
    { column: '"user"', ids: user },
    { column: 'item', ids: item },
  ];

  /** Fills the arrays, or returns what stopped it: rows out of order, or a column that needs an index. */
  async function fill(orderBy: string): Promise<EncodedColumn | 'unordered' | undefined> {
    const keys = sides.map(({ column, index }) => index?.keySql ?? column);
    const sql = `SELECT ${keys.join(', ')}, position::DOUBLE, rating::FLOAT
      ${time ? `, coalesce("time"::DOUBLE, '-inf')` : ''} FROM ${table} ${orderBy}`;
    let [filled, lastPosition] = [0, -Infinity];
    let obstacle: EncodedColumn | 'unordered' | undefined;
    await streamChunks(workspace, sql, (chunk) => {
      if (filled + chunk.rowCount > rowCount) throw new Error(`${table} has more than ${rowCount} rows.`);
      const positions = chunk.numbers(2, Float64Array);
      if (!isAscending(positions, lastPosition)) obstacle = 'unordered';
      for (const [column, side] of sides.entries()) {
        if (side.index) side.index.lookUp(chunk.words(column), side.ids, filled);
        else if (!chunk.integers(column, side.ids, filled)) obstacle ??= side;
      }
      rating.set(chunk.numbers(3, Float32Array), filled);
      time?.set(chunk.numbers(4, Float64Array), filled);
      filled += chunk.rowCount;
      lastPosition = positions[positions.length - 1];
      return !obstacle;
    });
    if (!obstacle && filled !== rowCount) throw new Error(`${table} has ${filled} rows, not ${rowCount}.`);
    return obstacle;
  }

  // Sorting rows and indexing text are slow and seldom needed, so each is added only after a try fails.
  let orderBy = '';
  for (let obstacle = await fill(orderBy); obstacle; obstacle = await fill(orderBy)) {
    if (obstacle === 'unordered') orderBy = 'ORDER BY position';
    else obstacle.index = await IdIndex.of(workspace, table, obstacle.column);
  }
  const [users, items] = sides.map(({ ids, index }) => index?.dictionary ?? encodeIntegers(ids));
  return { users, items, user, item, rating, ...(time && { time }) };
}

function isAscending(values: Float64Array, before: number): boolean {
  for (let row = 1; row < values.length; row++) if (values[row] < values[row - 1]) return false;
  return values[0] >= before;
}
