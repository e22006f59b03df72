import { HalfstepError, InputError } from '@halfstep/errors';
import type { Redis } from 'ioredis';
import { jsonSyntax } from '../../write/encode-result.ts';
import { cellAt } from '../../write/result-rows.ts';
import type { ResultBatch, ResultShape } from '../../write/result-table.ts';
import { RowWriter } from '../../write/row-writer.ts';
import type { Staging } from '../../write/sink.ts';
import type { RedisDestination } from './address.ts';
import { replacedBeforeSwap, swapInDoubt } from './failures.ts';
import type { Primary } from './primary.ts';
import { newStagingKey } from './staging-key.ts';

/** How long the staging hash of a killed run lasts. Each write renews it. */
const STAGING_SECONDS = 3600;
const [OPEN, COMMA, CLOSE] = ['[', ',', ']'].map((text) => Buffer.from(text));

/** Sets `foreign` to what KEYS[1] holds, unless that is nothing, or a hash of JSON lists of objects. */
const INSPECT = `
  local kind, foreign = redis.call('TYPE', KEYS[1]).ok, false
  if kind == 'hash' then
    local cursor, sample = '0', {}
    repeat cursor, sample = unpack(redis.call('HSCAN', KEYS[1], cursor)) until cursor == '0' or #sample > 0
    for index = 2, #sample, 2 do
      if sample[index]:sub(1, 3) ~= '[{"' then foreign = 'a hash of other values' end
    end
  elseif kind ~= 'none' then
    foreign = 'a ' .. kind
  end`;
const APPEND = `
  redis.call('HSET', KEYS[1], unpack(ARGV))
  redis.call('EXPIRE', KEYS[1], ${STAGING_SECONDS})`;
/** Lua's stack bounds the arguments of one call. */
const MAX_APPENDED = 4000;
// RENAME would free the old hash before answering anyone; UNLINK frees it in the background.
const SWAP = `${INSPECT}
  if foreign then return foreign end
  local count = redis.call('HLEN', KEYS[2])
  if count ~= tonumber(ARGV[1]) then return count end
  redis.call('UNLINK', KEYS[1])
  redis.call('RENAME', KEYS[2], KEYS[1])
  redis.call('PERSIST', KEYS[1])`;

function notOurs(name: string, held: unknown): InputError {
  const message = `Will not replace ${name}: it holds ${String(held)}. Choose another key, or delete it yourself.`;
  return new InputError('NOT_OURS', message);
}

/** One hash: a field for each value of the first key column, holding its rows as a JSON list. */
export class RedisStaging implements Staging {
  readonly #primary: Primary;
  readonly #redis: Redis;
  readonly #name: string;
  readonly #live: string;
  readonly #staged: string;
  readonly #groupColumn: number;
  readonly #writer: RowWriter;
  #group: string | undefined;
  #groupCount = 0;
  /** Hash fields and their values, alternating, that have not been sent yet. */
  #held: (string | Buffer)[] = [];

  constructor(primary: Primary, { name, key }: RedisDestination, staged: string, shape: ResultShape) {
    this.#primary = primary;
    this.#redis = primary.redis;
    this.#name = name;
    this.#live = key;
    this.#staged = staged;
    this.#groupColumn = shape.columns.findIndex((column) => column.name === shape.key[0]);
    this.#writer = new RowWriter(jsonSyntax(shape.columns.toSpliced(this.#groupColumn, 1)));
  }

  /** Tries every command of the swap on the staging key, since a script that fails halfway is not undone. */
  async check(): Promise<void> {
    const foreign = await this.#redis.eval(`${INSPECT} return foreign`, 1, this.#live);
    if (foreign) throw notOurs(this.#name, foreign);
    const probe = await newStagingKey(this.#live);
    await this.#redis.eval(APPEND, 1, probe, '', '');
    await this.#redis
      .eval(SWAP, 2, this.#staged, probe, 1)
      .finally(() => this.#redis.unlink(probe, this.#staged));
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
      await this.#redis.eval(APPEND, 1, this.#staged, ...this.#held.splice(0, MAX_APPENDED));
    }
  }

  async finish(): Promise<void> {
    this.#endGroup();
    await this.#send();
    this.#checkWhole(await this.#redis.hlen(this.#staged));
  }

  async swap(): Promise<void> {
    // A primary that Sentinel has replaced takes writes for some seconds more, and they are lost.
    if (await this.#primary.isReplaced()) throw replacedBeforeSwap(this.#name);
    const isSent = this.#redis.status === 'ready';
    const refusal = await this.#redis
      .eval(SWAP, 2, this.#live, this.#staged, this.#groupCount)
      .catch((error: Error) => {
        throw isSent && error.name !== 'ReplyError'
          ? swapInDoubt(this.#name, 'Redis did not answer the swap')
          : error;
      });
    if (typeof refusal === 'number') this.#checkWhole(refusal);
    else if (refusal) throw notOurs(this.#name, refusal);
    if (await this.#primary.isReplaced())
      throw swapInDoubt(this.#name, 'another server took over the key during the swap');
  }

  #checkWhole(count: number): void {
    if (count === this.#groupCount) return;
    throw new HalfstepError(
      'REDIS_LOST_ROWS',
      `${this.#name} keeps its old rows: Redis holds ${count} of the ${this.#groupCount} new lists. ` +
        'It evicted them (check maxmemory) or lost them in a failover, or an id was asked for twice.',
    );
  }

  async close(): Promise<void> {
    await this.#redis.unlink(this.#staged).finally(() => this.#redis.disconnect());
  }
}
