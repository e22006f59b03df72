import { setImmediate as nextTurn } from 'node:timers/promises';
import type { OnProgress } from '@halfstep/executor';
import { allRows } from '@halfstep/kernel';
import { memoryBudget, sharedArray, Spool } from '@halfstep/resources';
import type { Side } from '@halfstep/tables';
import type { EncodedInteractions } from '../interactions.ts';
import type { IdDictionary } from './id-dictionary.ts';
import { encodeIntegers, NUMBERING_PASSES, upperBound, type NumberedIds, type Pause } from './integer-ids.ts';

/** Some consecutive rows of `EncodedInteractions`. */
export interface Chunk {
  readonly user: Int32Array;
  readonly item: Int32Array;
  readonly rating: Float32Array;
  readonly time?: Float64Array;
}

const MOST_CHUNK_ROWS = 2 ** 20;
/** An open chunk, and the task that takes it, hold each row in about this many bytes. */
const WORK_BYTES = 128;

/** Collects rows into chunks. A producer writes them straight into `open`, from row `count` on. */
export class ChunkWriter {
  readonly user = new Spool<Int32Array>(Int32Array, 'users');
  readonly item = new Spool<Int32Array>(Int32Array, 'items');
  readonly rating = new Spool<Float32Array>(Float32Array, 'ratings');
  readonly time: Spool<Float64Array> | undefined;
  count = 0;
  #open: Chunk | undefined;
  readonly #bounds = { user: 0, item: 0 };

  constructor(hasTime: boolean) {
    this.time = hasTime ? new Spool<Float64Array>(Float64Array, 'times') : undefined;
  }

  get rowCount(): number {
    return this.user.length + this.count;
  }

  /** The chunk to write to, with room for so many more rows. Add those that were written to `count`. */
  open(rows: number): Chunk {
    if (this.#open && this.count + rows > this.#open.user.length) this.flush();
    // The system gives no memory to the part that is never written.
    const length = Math.max(rows, Math.min(Math.floor(memoryBudget.workRoom / WORK_BYTES), MOST_CHUNK_ROWS));
    return (this.#open ??= {
      user: sharedArray(Int32Array, length),
      item: sharedArray(Int32Array, length),
      rating: sharedArray(Float32Array, length),
      ...(this.time && { time: sharedArray(Float64Array, length) }),
    });
  }

  flush(): void {
    const [chunk, count] = [this.#open, this.count];
    if (!chunk) return;
    [this.#open, this.count] = [undefined, 0];
    for (const name of ['user', 'item'] as const) {
      const ids = chunk[name].subarray(0, count);
      this.#bounds[name] = upperBound(ids, this.#bounds[name]);
      this[name].append(ids);
    }
    this.rating.append(chunk.rating.subarray(0, count));
    if (chunk.time) this.time?.append(chunk.time.subarray(0, count));
  }

  /** A side with no dictionary holds integer ids, which are numbered here. */
  async finish(
    dictionaries: Partial<Record<Side, IdDictionary>>,
    { signal, onProgress }: { readonly signal?: AbortSignal; readonly onProgress?: OnProgress } = {},
  ): Promise<EncodedInteractions> {
    this.flush();
    const { rating, time } = this;
    const total =
      NUMBERING_PASSES * this.rowCount * (Number(!dictionaries.users) + Number(!dictionaries.items));
    let done = 0;
    const pause: Pause = async (rows) => {
      onProgress?.('numbering', (done += rows), total);
      await nextTurn();
      signal?.throwIfAborted();
    };
    const numbered = async (
      name: 'user' | 'item',
      dictionary: IdDictionary | undefined,
    ): Promise<NumberedIds> =>
      dictionary ? { dictionary, rows: this[name] } : encodeIntegers(this[name], this.#bounds[name], pause);
    const [users, items] = [
      await numbered('user', dictionaries.users),
      await numbered('item', dictionaries.items),
    ];
    const release = (): void => [users.rows, items.rows, rating, time].forEach((spool) => spool?.release());
    return {
      users: users.dictionary,
      items: items.dictionary,
      user: users.rows,
      item: items.rows,
      rating,
      time,
      release,
    };
  }

  release(): void {
    for (const spool of [this.user, this.item, this.rating, this.time]) spool?.release();
  }
}

export function* chunksOf({ user, item, rating, time }: EncodedInteractions): Generator<Chunk> {
  for (let start = 0, end; start < user.length; start = end) {
    end = user.sliceEnd(start);
    yield {
      user: user.read(start, end),
      item: item.read(start, end),
      rating: rating.read(start, end),
      time: time?.read(start, end),
    };
    memoryBudget.tidy();
  }
}

/** The rows that `keep` accepts, under the same dictionaries. */
export function filterInteractions(
  data: EncodedInteractions,
  keep: (chunk: Chunk, row: number) => boolean,
): Promise<EncodedInteractions> {
  const writer = new ChunkWriter(data.time !== undefined);
  for (const chunk of chunksOf(data)) {
    const kept = allRows(chunk.user.length).filter((row) => keep(chunk, row));
    const to = writer.open(kept.length);
    for (const row of kept) {
      to.user[writer.count] = chunk.user[row];
      to.item[writer.count] = chunk.item[row];
      if (to.time && chunk.time) to.time[writer.count] = chunk.time[row];
      to.rating[writer.count++] = chunk.rating[row];
    }
  }
  return writer.finish(data);
}
