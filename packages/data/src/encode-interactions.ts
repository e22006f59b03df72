import { HalfstepError, formatCount } from '@halfstep/errors';
import { streamChunks } from './chunk-stream.ts';
import { IdIndex } from './id-index.ts';
import type { EncodedInteractions, Interactions } from './interactions.ts';

const MAX_ROWS = 2 ** 31 - 1;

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
  const [users, items] = await Promise.all([
    IdIndex.of(workspace, table, '"user"'),
    IdIndex.of(workspace, table, 'item'),
  ]);
  const [user, item, rating] = [
    new Int32Array(rowCount),
    new Int32Array(rowCount),
    new Float32Array(rowCount),
  ];
  const time = withTime && hasTime ? new Float64Array(rowCount) : undefined;
  const select = `SELECT position::DOUBLE, ${users.keySql}, ${items.keySql}, rating::FLOAT
    ${time ? `, coalesce("time"::DOUBLE, '-inf')` : ''} FROM ${table}`;

  /** False as soon as a row comes out of order. */
  async function fill(sql: string): Promise<boolean> {
    let [filled, lastPosition, isOrdered] = [0, -Infinity, true];
    await streamChunks(workspace, sql, (chunk) => {
      const positions = chunk.numbers(0, Float64Array);
      for (let row = 0; row < positions.length; row++) {
        isOrdered &&= positions[row] >= lastPosition;
        lastPosition = positions[row];
      }
      if (filled + chunk.rowCount <= rowCount) {
        users.lookUp(chunk.words(1), user, filled);
        items.lookUp(chunk.words(2), item, filled);
        rating.set(chunk.numbers(3, Float32Array), filled);
        time?.set(chunk.numbers(4, Float64Array), filled);
      }
      filled += chunk.rowCount;
      return isOrdered;
    });
    if (isOrdered && filled !== rowCount) throw new Error(`${table} has ${filled} rows, not ${rowCount}.`);
    return isOrdered;
  }

  // A table as loaded is in order already, and sorting it would cost more than all the rest.
  if (!(await fill(select))) await fill(`${select} ORDER BY position`);
  return { users: users.dictionary, items: items.dictionary, user, item, rating, ...(time && { time }) };
}
