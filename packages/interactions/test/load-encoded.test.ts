import { Spool } from '@halfstep/resources';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SeededRandom } from '../../kernel/src/index.ts';
import { sourceFiles } from '../../tables/test/source-files.ts';
import { lastTimeOf } from '../src/derive/time-range.ts';
import { encodeInteractions } from '../src/ids/encode-interactions.ts';
import { IdDictionary } from '../src/ids/id-dictionary.ts';
import { IdIndex } from '../src/ids/id-index.ts';
import { encodeIntegers } from '../src/ids/integer-ids.ts';
import type { EncodedInteractions } from '../src/interactions.ts';
import { loadDirectly, loadEncodedInteractions } from '../src/load/load-encoded.ts';
import { loadInteractions, type LoadOptions } from '../src/load/load-interactions.ts';
import { all } from './encoded-rows.ts';
import { tableOf } from './interaction-rows.ts';

const { workspace, file } = await sourceFiles();
const idsOf = (ids: IdDictionary) => Array.from({ length: ids.size }, (_, index) => ids.id(index));

/** As text, which compares far faster than large arrays do. */
function contents({ users, items, user, item, rating, time }: EncodedInteractions) {
  return [
    idsOf(users),
    idsOf(items),
    ...[user, item, rating, time].map((column) => column && all(column)),
  ].map((values) => values?.join());
}

function lines(count: number) {
  const random = new SeededRandom(1);
  return Array.from({ length: count }, (_, row) => [
    random.pick([0, 2 ** 31 - 1, random.between(1, 99)]),
    random.between(0, 2 ** 31 - 1),
    (random.uniform() * 9 - 2).toFixed(random.pick([0, 1, 2, 4, 11])),
    row % 2 ? random.between(1e9, 2e9) : random.between(1e12, 2e12),
  ]);
}
const joined = (rows: unknown[][], delimiter = ',', newline = '\n') =>
  rows.map((row) => row.join(delimiter) + newline).join('');
const HEADER = 'user,item,rating,time\n';
const FEW = lines(4_000);

describe('the direct reader', () => {
  const many = lines(30_000);
  test.each<[string, string, Partial<LoadOptions>?]>([
    ['several buffers', HEADER + joined(many)],
    ['rows that get shorter', HEADER + joined(FEW) + '1,2,3,4\n'.repeat(150_000)],
    [
      'CRLF, tabs and no last line end',
      joined([['userId', 'movieId', 'rating', 'ts'], ...FEW], '\t', '\r\n').trimEnd(),
    ],
    ['double colons and no header', joined(FEW, '::')],
    [
      'unused columns and no ratings',
      joined([
        ['note', 'item', 'size', 'user', 'end'],
        ...FEW.map(([u, i, r]) => ['a b c d e f', i, r, u, '']),
      ]),
    ],
    ['pairs only', HEADER + joined(FEW), { pairsOnly: true }],
  ])('gives what the general one does: %s', async (_, text, more) => {
    const options = { source: file(text), ...more };
    const direct = await loadDirectly(workspace, options, { withTime: true });
    const { interactions, report } = await loadInteractions(workspace, options);
    expect([direct?.report, direct?.lastTime]).toEqual([report, await lastTimeOf(interactions)]);
    expect(direct?.hasRating).toBe(interactions.hasRating);
    expect(direct && contents(direct.encoded)).toEqual(
      contents(await encodeInteractions(interactions, { withTime: true })),
    );
  });

  test.each([
    '007,1,1,1',
    '1,2147483648,1,1',
    '1,4294967297,1,1',
    '1,10000000001,1,1',
    '-1,1,1,1',
    '1.0,1,1,1',
    '1,,1,1',
    '1,1,,1',
    '1,1,1.,1',
    '1,1,1e3,1',
    '1,1,0.1234567890123,1',
    '1,1,1,',
    '1,1,1,100000000000000',
    '1,1,1',
    '1,1,1,1,1',
    '',
    '1,1,1,1\r1,1,1,1',
    '"1",1,1,1',
    '1, 1,1,1',
  ])('gives way at a late %j', async (line) => {
    const source = file(`${HEADER}${joined(FEW)}${line}\n1,1,1,1\n`);
    expect(await loadDirectly(workspace, { source }, {})).toBeUndefined();
  });

  test('leaves odd ids and errors to the general one', async () => {
    const { encoded } = await loadEncodedInteractions(workspace, {
      source: file(`${HEADER}${joined(FEW)}007,1,1,1\n`),
    });
    expect(encoded.users.id(all(encoded.user)[FEW.length])).toBe('007');
    await expect(
      loadEncodedInteractions(workspace, { source: file(`${HEADER}1,1,x,1\n${joined(FEW)}`) }),
    ).rejects.toThrow('data.csv, line 2');
  });
});

test('integers are encoded as their text would be', async () => {
  const id = fc.oneof(fc.nat(200), fc.nat(2 ** 22), fc.constantFrom(2 ** 22 - 1, 2 ** 25 - 1));
  const large = fc.array(fc.oneof(fc.constant(2 ** 31 - 1), fc.nat()), { maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(fc.array(id, { minLength: 1, size: 'medium' }), large, async (small, rest) => {
      const ids = [...small, ...rest];
      const spool = new Spool(Int32Array, 'ids');
      for (let at = 0; at < ids.length; at += 7) spool.append(Int32Array.from(ids.slice(at, at + 7)));
      const { dictionary, rows } = await encodeIntegers(spool, Math.max(...ids));
      const indices = all(rows);
      expect(dictionary).toEqual(IdDictionary.of(ids.map(String)));
      expect(Array.from(indices, (index) => Number(dictionary.id(index)))).toEqual(ids);
    }),
    { seed: 1 },
  );
});

test('any ids are encoded in the order of the dictionary, and rows in the order of their positions', async () => {
  const id = fc.oneof(
    fc.string({ unit: 'grapheme', minLength: 1 }),
    fc.bigInt(-(2n ** 66n), 2n ** 66n).map(String),
    fc.nat(20).map(String),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(fc.record({ user: id, item: id }), { minLength: 20 }), async (rows) => {
      const interactions = await tableOf(workspace, rows);
      const { users, items, user, item } = await encodeInteractions({
        ...interactions,
        table: `(FROM ${interactions.table} ORDER BY item)`,
      });
      expect(users).toEqual(IdDictionary.of(rows.map((row) => row.user)));
      expect(
        rows.map((_, row) => ({ user: users.id(all(user)[row]), item: items.id(all(item)[row]) })),
      ).toEqual(rows);
    }),
    { seed: 1, numRuns: 10 },
  );
});

test('ids whose hashes collide stay apart', async () => {
  const { table } = await tableOf(workspace, [{ item: 'a' }, { item: 'b' }]);
  const index = await IdIndex.of(workspace, table, 'item', (attempt) =>
    attempt === 0 ? 'hash(1)' : 'hash(item)',
  );
  expect(index.keySql).toBe('hash(item)');
});

test.each(['2147483647', '2147483648', '00', '-1', '1:', '1234567890123'])(
  'the id %s stays itself after many small integers',
  async (odd) => {
    const { interactions } = await loadInteractions(workspace, {
      source: file(`${'2,0\n10,9\n'.repeat(2_000)}2,${odd}\n`),
    });
    const { users, items, item } = await encodeInteractions(interactions);
    expect([users, items]).toEqual([IdDictionary.of(['2', '10']), IdDictionary.of(['0', '9', odd])]);
    expect([0, 1, 4_000].map((row) => items.id(all(item)[row]))).toEqual(['0', '9', odd]);
  },
);

test('no rows give empty dictionaries', async () => {
  const { users, user } = await encodeInteractions(await tableOf(workspace, []));
  expect([users.size, user.length]).toEqual([0, 0]);
});
