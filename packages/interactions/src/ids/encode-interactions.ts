import type { OnProgress } from '@halfstep/executor';
import { streamChunks } from '@halfstep/tables';
import type { EncodedInteractions, Interactions } from '../interactions.ts';
import { ChunkWriter } from './chunks.ts';
import { IdIndex } from './id-index.ts';

/** The most that a row takes in a chunk. */
const ROW_BYTES = 20;

interface EncodedColumn {
  readonly column: string;
  readonly name: 'user' | 'item';
  /** Only text ids need an index. It is built once the column shows an id that is not a small integer. */
  index?: IdIndex;
}

export interface EncodeOptions {
  readonly withTime?: boolean;
  readonly onProgress?: OnProgress;
}

export async function encodeInteractions(
  interactions: Interactions,
  { withTime = false, onProgress }: EncodeOptions = {},
): Promise<EncodedInteractions> {
  const { workspace, table, rowCount, hasTime } = interactions;
  const time = withTime && hasTime;
  let writer = new ChunkWriter(time);
  const sides: EncodedColumn[] = [
    { column: '"user"', name: 'user' },
    { column: 'item', name: 'item' },
  ];

  /** Writes the chunks, or returns what stopped it: rows out of order, or a column that needs an index. */
  async function fill(orderBy: string): Promise<EncodedColumn | 'unordered' | undefined> {
    const keys = sides.map(({ column, index }) => index?.keySql ?? column);
    const sql = `SELECT ${keys.join(', ')}, position::DOUBLE, rating::FLOAT
      ${time ? `, coalesce("time"::DOUBLE, '-inf')` : ''} FROM ${table} ${orderBy}`;
    let lastPosition = -Infinity;
    let obstacle: EncodedColumn | 'unordered' | undefined;
    await streamChunks(workspace, sql, (chunk) => {
      const to = writer.open(chunk.rowCount);
      const positions = chunk.numbers(2, Float64Array);
      if (!isAscending(positions, lastPosition)) obstacle = 'unordered';
      for (const [column, side] of sides.entries()) {
        if (side.index) side.index.lookUp(chunk.words(column), to[side.name], writer.count);
        else if (!chunk.integers(column, to[side.name], writer.count)) obstacle ??= side;
      }
      to.rating.set(chunk.numbers(3, Float32Array), writer.count);
      to.time?.set(chunk.numbers(4, Float64Array), writer.count);
      writer.count += chunk.rowCount;
      onProgress?.('collecting', writer.rowCount, rowCount);
      lastPosition = positions[positions.length - 1];
      return !obstacle;
    });
    if (!obstacle && writer.rowCount !== rowCount)
      throw new Error(`${table} has ${writer.rowCount} rows, not ${rowCount}.`);
    return obstacle;
  }

  // Sorting rows and indexing text are slow and seldom needed, so each is added only after a try fails.
  let orderBy = '';
  try {
    for (let obstacle = await fill(orderBy); obstacle; obstacle = await fill(orderBy)) {
      writer.release();
      writer = new ChunkWriter(time);
      if (obstacle === 'unordered') orderBy = 'ORDER BY position';
      else obstacle.index = await IdIndex.of(workspace, table, obstacle.column);
    }
    // The scan has paged the table in, and the chunks are about to be copied.
    await workspace.yieldMemory(ROW_BYTES * rowCount);
    const [users, items] = sides.map(({ index }) => index?.dictionary);
    return await writer.finish({ users, items }, { signal: workspace.signal, onProgress });
  } catch (error) {
    writer.release();
    throw error;
  }
}

function isAscending(values: Float64Array, before: number): boolean {
  for (let row = 1; row < values.length; row++) if (values[row] < values[row - 1]) return false;
  return values[0] >= before;
}
