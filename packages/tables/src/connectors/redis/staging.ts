import { HalfstepError, InputError } from '@halfstep/errors';
import { lostLock } from '@halfstep/storage';
import { jsonSyntax } from '../../write/encode-result.ts';
import { cellAt } from '../../write/result-rows.ts';
import type { ResultBatch, ResultShape } from '../../write/result-table.ts';
import { RowWriter } from '../../write/row-writer.ts';
import { SwapInDoubt, type StageOptions, type Staging } from '../../write/sink.ts';
import type { RedisDestination } from './address.ts';
import { explainUnasked, isRefusal, replacedBeforeSwap } from './failures.ts';
import { holderOf, KeyLock } from './key-lock.ts';
import { markOfKey } from './mark.ts';
import { Primary } from './primary.ts';
import { APPEND, FIND_FOREIGN, STAGING_SECONDS, SWAP, TAKE_LOCK } from './scripts.ts';
import { keySetOf, newStagingKey, type KeySet } from './staging-key.ts';

const [OPEN, COMMA, CLOSE] = ['[', ',', ']'].map((text) => Buffer.from(text));
/** Lua's stack bounds the arguments of one call. */
const MAX_APPENDED = 4000;

function notOurs(name: string, held: unknown): InputError {
  const message = `Will not replace ${name}: it holds ${String(held)}. Choose another key, or delete it yourself.`;
  return new InputError('NOT_OURS', message);
}

/** One hash: a field for each value of the first key column, holding its rows as a JSON list. */
export class RedisStaging implements Staging {
  readonly lock: KeyLock;
  #primary: Primary;
  readonly #destination: RedisDestination;
  readonly #options: StageOptions;
  readonly #keys: KeySet;
  readonly #staged: string;
  readonly #groupColumn: number;
  readonly #writer: RowWriter;
  #group: string | undefined;
  #groupCount = 0;
  /** Hash fields and their values, alternating, that have not been sent yet. */
  #held: (string | Buffer)[] = [];

  private constructor(
    primary: Primary,
    destination: RedisDestination,
    { staged, ...keys }: KeySet & { readonly staged: string },
    shape: ResultShape,
    options: StageOptions,
  ) {
    this.lock = new KeyLock(keys.lock, options.owner, () => this.#primary);
    this.#primary = primary;
    this.#destination = destination;
    this.#options = options;
    this.#keys = keys;
    this.#staged = staged;
    this.#groupColumn = shape.columns.findIndex((column) => column.name === shape.key[0]);
    this.#writer = new RowWriter(jsonSyntax(shape.columns.toSpliced(this.#groupColumn, 1)));
  }

  static async open(
    destination: RedisDestination,
    shape: ResultShape,
    options: StageOptions,
  ): Promise<RedisStaging> {
    const keys = { ...(await keySetOf(destination.key)), staged: await newStagingKey(destination.key) };
    const primary = await Primary.connect(destination, options.signal);
    const staging = new RedisStaging(primary, destination, keys, shape, options);
    await staging.#check().catch(async (error: unknown) => {
      await staging.close().catch(() => undefined);
      throw error;
    });
    return staging;
  }

  /** Tries every command of the swap on keys of its own, since a script that fails halfway is not undone. */
  async #check(): Promise<void> {
    const [primary, { name, key }] = [this.#primary, this.#destination];
    const foreign = await primary.run(FIND_FOREIGN, [key]);
    if (foreign) throw notOurs(name, foreign);
    const [rows, mark, lock] = await Promise.all([key, key, key].map(newStagingKey));
    const keys = [this.#staged, rows, mark, lock];
    await primary.run(APPEND, [rows], ['', '']);
    try {
      await primary.run(TAKE_LOCK, [lock], ['probe']);
      // The swap makes keys that never expire, so the same script removes them.
      await primary.run(`${SWAP} redis.call('UNLINK', unpack(KEYS))`, keys, [1, '', 'probe']);
    } catch (error) {
      await primary.ask((redis) => redis.unlink(...keys)).catch(() => undefined);
      throw error;
    }
  }

  async write({ length, values }: ResultBatch): Promise<void> {
    const groups = values[this.#groupColumn];
    const rest = { length, values: values.toSpliced(this.#groupColumn, 1) };
    for (let row = 0; row < length; row++) {
      const repeats = row > 0 && 'rows' in groups && groups.rows[row] === groups.rows[row - 1];
      const group = repeats ? this.#group : String(cellAt(groups, row) ?? '');
      if (group !== this.#group) this.#endGroup();
      this.#group = group;
      this.#writer.copy(this.#writer.length === 0 ? OPEN : COMMA);
      this.#writer.row(rest, row);
    }
    await this.#send();
  }

  #endGroup(): void {
    if (this.#group === undefined) return;
    this.#writer.copy(CLOSE);
    this.#held.push(this.#group, this.#writer.take());
    this.#groupCount++;
  }

  async #send(): Promise<void> {
    while (this.#held.length > 0) {
      await this.#primary.run(APPEND, [this.#staged], this.#held.splice(0, MAX_APPENDED));
    }
  }

  async finish(): Promise<string> {
    this.#endGroup();
    await this.#send();
    this.#checkWhole(await this.#primary.ask((redis) => redis.hlen(this.#staged)));
    return this.#options.mark;
  }

  keepAlive(): Promise<unknown> {
    return this.#primary.ask((redis) => redis.expire(this.#staged, STAGING_SECONDS));
  }

  liveMark(): Promise<string | undefined> {
    return markOfKey(this.#primary, this.#keys);
  }

  async swap(): Promise<void> {
    const [{ name }, { live, mark, lock }] = [this.#destination, this.#keys];
    // A primary that Sentinel has replaced takes writes for some seconds more, and they are lost. The renewal finds a
    // dead connection while it is still certain that nothing has changed.
    const [isReplaced] = await Promise.all([this.#primary.isReplaced(), this.lock.renew()]);
    if (isReplaced) throw replacedBeforeSwap(name);
    const values = [this.#groupCount, this.#options.mark, holderOf(this.#options.owner)];
    const refusal = await this.#primary
      .run(SWAP, [live, this.#staged, mark, lock], values)
      .catch((error: Error) => {
        if (error.name !== 'ReplyError') throw new SwapInDoubt('got no answer');
        throw isRefusal(error) ? error : new SwapInDoubt(`met an error (${error.message})`);
      });
    if (refusal === -1) throw lostLock(name);
    if (typeof refusal === 'number') this.#checkWhole(refusal);
    else if (refusal) throw notOurs(name, refusal);
    if (await this.#primary.isReplaced())
      throw new SwapInDoubt('went to a server that another then replaced');
  }

  async readBack(): Promise<string | undefined> {
    try {
      await this.#reconnect();
      // A script that is still on its way now finds nothing to swap in.
      await this.#discard();
      return await this.liveMark();
    } catch (error) {
      throw explainUnasked(error, this.#destination.name);
    }
  }

  async #reconnect(): Promise<void> {
    this.#primary.disconnect();
    this.#primary = await Primary.connect(this.#destination, this.#options.signal);
  }

  async #discard(): Promise<void> {
    await this.#primary.ask((redis) => redis.unlink(this.#staged));
  }

  #checkWhole(count: number): void {
    if (count === this.#groupCount) return;
    throw new HalfstepError(
      'REDIS_LOST_ROWS',
      `${this.#destination.name} keeps its old rows: Redis holds ${count} of the ${this.#groupCount} new lists. ` +
        'It evicted them (check maxmemory) or lost them in a failover, or an id was asked for twice.',
    );
  }

  async close(): Promise<void> {
    try {
      // Unlike MySQL, Redis frees nothing when a connection ends.
      if (this.#primary.isDropped) await this.#reconnect().then(() => this.lock.release());
      await this.#discard();
    } finally {
      this.#primary.disconnect();
    }
  }
}
