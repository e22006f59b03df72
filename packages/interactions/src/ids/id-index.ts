import { counted, formatBytes, HalfstepError } from '@halfstep/errors';
import { memoryBudget } from '@halfstep/resources';
import { streamChunks, type Workspace } from '@halfstep/tables';
import { IdDictionary, idOrderSql } from './id-dictionary.ts';

const MAX_ID_BYTES = 2 ** 31 - 1;
/** A slot is a key's two words, then its index plus one; 0 there marks a free slot. */
const SLOT_WORDS = 3;

/**
 * Turns a column's ids into dense indices by their 64-bit hashes, which leave DuckDB far faster than text
 * does. It is exact: every distinct id is entered first, and if two share a hash it starts again with a salt.
 */
export class IdIndex {
  readonly dictionary: IdDictionary;
  /** SQL for the keys that `lookUp` takes. */
  readonly keySql: string;
  readonly #slots: Int32Array;

  private constructor(dictionary: IdDictionary, keySql: string, slots: Int32Array) {
    this.dictionary = dictionary;
    this.keySql = keySql;
    this.#slots = slots;
  }

  static async of(
    workspace: Workspace,
    table: string,
    column: string,
    keySqlOf = (attempt: number): string =>
      attempt === 0 ? `hash(${column})` : `md5_number_lower(${column} || '${attempt}')`,
  ): Promise<IdIndex> {
    const distinct = workspace.tableName('ids');
    await workspace.run(
      `CREATE TABLE ${distinct} AS FROM (SELECT DISTINCT ${column} FROM ${table}) ORDER BY ${idOrderSql(column)}`,
    );
    const dictionary = await readDictionary(workspace, distinct, column);
    for (let attempt = 0; ; attempt++) {
      const slots = await enterKeys(
        workspace,
        `SELECT ${keySqlOf(attempt)} FROM ${distinct}`,
        dictionary.size,
      );
      if (!slots) continue;
      await workspace.run(`DROP TABLE ${distinct}`);
      return new IdIndex(dictionary, keySqlOf(attempt), slots);
    }
  }

  lookUp(keys: Int32Array, indices: Int32Array, start: number): void {
    const slots = this.#slots;
    const mask = slots.length / SLOT_WORDS - 1;
    for (let word = 0, row = start; word < keys.length; word += 2, row++) {
      indices[row] = slots[findSlot(slots, mask, keys[word], keys[word + 1]) + 2] - 1;
    }
  }
}

/** Probes linearly for the slot that holds the key, or else the free slot where it belongs. */
function findSlot(slots: Int32Array, mask: number, low: number, high: number): number {
  for (let slot = low & mask; ; slot = (slot + 1) & mask) {
    const at = slot * SLOT_WORDS;
    if ((slots[at] === low && slots[at + 1] === high) || slots[at + 2] === 0) return at;
  }
}

function capacityFor(count: number): number {
  return 2 ** Math.ceil(Math.log2(count * 2 + 1));
}

/** Builds the hash table from the query's keys. Gives undefined if two ids have the same key. */
async function enterKeys(workspace: Workspace, sql: string, count: number): Promise<Int32Array | undefined> {
  const capacity = capacityFor(count);
  memoryBudget.clearFor(4 * SLOT_WORDS * capacity);
  const slots = new Int32Array(capacity * SLOT_WORDS);
  let entered = 0;
  await streamChunks(workspace, sql, (chunk) => {
    const keys = chunk.words(0);
    for (let word = 0; word < keys.length; word += 2) {
      const at = findSlot(slots, capacity - 1, keys[word], keys[word + 1]);
      if (slots[at + 2] !== 0) return false;
      slots[at] = keys[word];
      slots[at + 1] = keys[word + 1];
      slots[at + 2] = ++entered;
    }
    return true;
  });
  return entered === count ? slots : undefined;
}

async function readDictionary(workspace: Workspace, distinct: string, column: string): Promise<IdDictionary> {
  const [{ count, size }] = await workspace.rows<{ count: number; size: number }>(
    `SELECT count(*)::DOUBLE AS count, coalesce(sum(strlen(${column})), 0)::DOUBLE AS size FROM ${distinct}`,
  );
  if (size > MAX_ID_BYTES) {
    throw new HalfstepError(
      'IDS_TOO_LARGE',
      `The distinct ids of ${column} take ${formatBytes(size)}, and the limit is ${formatBytes(MAX_ID_BYTES)}. Use shorter ids.`,
    );
  }
  const needed = size + 4 * count + 4 * SLOT_WORDS * capacityFor(count);
  memoryBudget.require(needed, `Numbering ${counted(count, `distinct ${column.replaceAll('"', '')} id`)}`);
  await workspace.yieldMemory(needed);
  memoryBudget.clearFor(needed);
  const [offsets, bytes] = [new Int32Array(count + 1), new Uint8Array(size)];
  let [index, end] = [0, 0];
  await streamChunks(workspace, `FROM ${distinct}`, (chunk) => {
    chunk.texts(0, (text, start, length) => {
      for (let at = 0; at < length; at++) bytes[end++] = text[start + at];
      offsets[++index] = end;
    });
    return true;
  });
  return new IdDictionary(offsets, bytes);
}
