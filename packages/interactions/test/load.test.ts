import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sourceFiles } from '../../tables/test/source-files.ts';
import { encodeInteractions } from '../src/ids/encode-interactions.ts';
import { loadEncodedInteractions } from '../src/load/load-encoded.ts';

const { workspace, load, loadSource, folder } = await sourceFiles();

describe('columns', () => {
  test.each([
    'userId,movieId,rating,timestamp',
    'USER_ID,Movie_Id,RATING,Date',
    'CustomerID,StockCode,Score,InvoiceDate',
    'User-ID,ISBN,Book-Rating,ts',
    'from_user_id,repo_id,weight,starred_at',
  ])('are recognised in %s, in any order', async (header) => {
    const { rows, report } = await load(`${header.split(',').reverse().join()}\n1700000000,4.5,2,1\n`);
    expect(rows).toEqual([['1', '2', 4.5, '2023-11-14T22:13:20.000Z']]);
    expect(report.columns.user).toEqual({ name: header.split(',')[0], chosenBy: 'name' });
  });

  test('go by position with no header, where a time is not taken for a rating', async () => {
    const { rows, report } = await load('1,2,1700000000\n');
    expect(rows).toEqual([['1', '2', '2023-11-14T22:13:20.000Z']]);
    expect(report.columns.item.chosenBy).toBe('position');
    expect((await load('a,b,3\n', { userCol: 2, itemCol: '1' })).rows).toEqual([['b', 'a', 3]]);
  });

  test.each(['id', 'owner_id', 'orderId'])('named %s are not offered as ratings', async (name) => {
    expect((await load(`user,item,${name}\n1,2,3\n`)).report.warnings).toEqual([]);
  });

  test('of numbers that go unused are pointed out', async () => {
    const text = 'user,item,quantity\n1,2,3\n';
    expect((await load(text)).report.warnings.join()).toContain('--rating-col "quantity"');
    expect((await load(text, { ratingCol: '' })).report.warnings).toEqual([]);
  });

  test.each([
    ['user,movie_id,book_id\n1,2,3\n', {}, /"movie_id", "book_id" could be the item/],
    ['a,b,c\n1,2,3\n', {}, /The columns are "a", "b", "c"/],
    ['user,item\n1,2\n', { itemCol: 'itme' }, /Did you mean "item"/],
    ['user,item\n1,2\n', { userCol: 'item', itemCol: 2 }, /both name "item"/],
    ['1\n2\n', {}, /has one column/],
    ['user,item\n', {}, /no rows/],
    ['', {}, /no rows/],
    ['user,item\n,1\n', {}, /1 with a blank user or item/],
  ])('of %j with %j are refused', async (text, options, message) => {
    await expect(load(text, options)).rejects.toThrow(message);
  });
});

describe('ids', () => {
  test('are kept exactly, however late an odd one comes', async () => {
    const odd = [
      '007',
      '7',
      '7.0',
      '1e5',
      '0x1F',
      'T',
      '85123A',
      '9223372036854775808',
      '9223372036854775809',
      '-0',
      "o'neil",
      '=1+1',
      '😀',
    ];
    const { interactions } = await load(
      `user,item\n${'1,2\n'.repeat(60_000)}${odd.map((id) => `${id},2\n`).join('')}`,
    );
    const { users, user } = await encodeInteractions(interactions);
    expect(Array.from(user.read(60_000, user.length), (index) => users.id(index))).toEqual(odd);
  });

  test('that are blank drop their rows, which are counted', async () => {
    const { rows, report } = await load('user,item,rating\n1,2,3\n,2,x\n1, ,3\n" ",2,3\n');
    expect(rows).toEqual([['1', '2', 3]]);
    expect(report.rows).toMatchObject({ read: 4, kept: 1, blankIds: 3, bad: 0 });
  });

  test('that look like accidents of export are pointed out', async () => {
    expect((await load('user,item\nNULL,1.2E+11\n')).report.warnings).toHaveLength(2);
    expect((await load('user,item\n1.0,2\n')).report.warnings.join()).toContain('kept as written');
    const days = folder({ 'a.csv': 'user,item\n17850,1\n', 'b.csv': 'user,item\n17850.0,1\n,1\n' });
    expect((await loadSource(days)).report.warnings.join()).toContain('"17850" and "17850.0"');
  });
});

describe('ratings', () => {
  test.each([
    [',', ['-1.5', '+2', '.5', '1e2', '"1,234.5"', '−3', 'TRUE'], [-1.5, 2, 0.5, 100, 1234.5, -3, 1]],
    [';', ['4,5', '1.234,5', '1 000', '3'], [4.5, 1234.5, 1000, 3]],
  ])('are read between %j', async (delimiter, written, numbers) => {
    const text = ['rating', ...written].map((value) => ['user', 'item', value].join(delimiter)).join('\n');
    expect((await load(text)).rows.map((row) => row[2])).toEqual(numbers);
  });

  test.each(['NaN', 'inf', '1e39', 'good', '', '"4,5"'])(
    'of %j stop the load at their line, or are counted',
    async (value) => {
      const text = `Title\n\nuser,item,rating\n1,2,3.5\n\n1,4,2.5\n1,3,${value}\n`;
      await expect(load(text)).rejects.toThrow(/data.csv, line 7: the rating.*--on-bad-rows skip/);
      const { report } = await load(text, { onBadRows: 'skip' });
      expect(report.rows).toEqual({ read: 3, kept: 2, blankIds: 0, bad: 1, blankLines: 2, otherLines: 1 });
    },
  );

  test('that could be thousands or fractions need --decimal', async () => {
    const text = 'user;item;rating\n1;2;1.234\n';
    await expect(load(text)).rejects.toThrow('could be 1234 or a fraction');
    expect((await load(text, { decimal: ',' })).rows[0][2]).toBe(1234);
  });
});

describe('times', () => {
  const timeOf = async (value: string, timeFormat?: string) =>
    (await load(`user,item,when\n1,2,"${value}"\n`, { timeCol: 'when', timeFormat })).rows[0][2];

  test.each([
    '1710510300',
    '1710510300.0',
    '1710510300000',
    '1710510300000000',
    '1710510300000000000',
    '20240315134500',
    '2024-03-15 13:45:00',
    '2024-03-15T13:45:00.000Z',
    '2024-03-15T21:45:00+08:00',
    '2024-03-15 13:45:00 UTC',
    '2024/03/15 13:45',
    '15.03.2024 13:45',
    '15/03/2024 13:45',
    '3/15/24 1:45 PM',
    '15 Mar 2024 13:45',
    'March 15, 2024 1:45 PM',
    'Fri, 15 Mar 2024 13:45:00 GMT',
    'Fri Mar 15 14:45:00 +0100 2024',
  ])('are read from %s', async (value) => {
    expect(await timeOf(value)).toBe('2024-03-15T13:45:00.000Z');
  });

  test('that could be read two ways need a format', async () => {
    await expect(timeOf('01/02/2024')).rejects.toThrow('day or the month first');
    await expect(timeOf('45366')).rejects.toThrow('--time-format excel');
    await expect(timeOf('1', 'soon')).rejects.toThrow('"soon" is unknown');
    expect(await timeOf('01/02/2024', 'day-first')).toBe('2024-02-01T00:00:00.000Z');
    expect(await timeOf('45366.5', 'excel')).toBe('2024-03-15T12:00:00.000Z');
    expect(await timeOf('2024|75', '%Y|%j')).toBe('2024-03-15T00:00:00.000Z');
    expect(await timeOf('0000-00-00 00:00:00')).toBeNull();
  });

  test('that are bad stop only a load that asked for times', async () => {
    const text = 'user,item,time\n1,2,2024-01-01\n1,3,2024-02-30\n';
    await expect(load(text, { timeCol: 'time' })).rejects.toThrow('line 3: the time "2024-02-30"');
    const { interactions, report } = await load(text);
    expect(interactions).toMatchObject({ hasTime: false, rowCount: 2 });
    expect(report.warnings.join()).toContain('line 3');
  });
});

const data = process.env.HALFSTEP_TEST_DATA ?? '';

describe.skipIf(!data)('real data in HALFSTEP_TEST_DATA', () => {
  test.each([
    ['movielens-small/ratings.csv', 100_836, 610, 9_724, true],
    ['spark-sample/sample_movielens_ratings.txt', 1_501, 30, 100, true],
    ['spark-sample/test.data', 16, 4, 4, true],
    ['github-stars/t*.csv', 311_304, 2_105, 4_761, false],
  ])('%s needs no options', async (path, rowCount, userCount, itemCount, hasRating) => {
    const { encoded, report, ...rest } = await loadEncodedInteractions(workspace, {
      source: join(data, path),
    });
    expect([encoded.user.length, encoded.users.size, encoded.items.size, rest.hasRating]).toEqual([
      rowCount,
      userCount,
      itemCount,
      hasRating,
    ]);
    expect(report.warnings).toEqual([]);
  });

  test('every row of online-retail is accounted for', async () => {
    const { report, rows } = await loadSource(join(data, 'online-retail'), {
      userCol: 'CustomerID',
      itemCol: 'StockCode',
      ratingCol: 'Quantity',
    });
    expect(report.rows).toEqual({
      read: 22523,
      kept: 14803,
      blankIds: 7720,
      bad: 0,
      blankLines: 0,
      otherLines: 0,
    });
    expect(rows[0]).toEqual(['17850.0', '85123A', 6, '2010-12-01T08:26:00.000Z']);
  });
});
