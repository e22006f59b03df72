import { expect, test } from 'vitest';
import { explainFileError } from '../src/errors.ts';
import {
  closestName,
  formatBytes,
  formatCount,
  quoteValue,
  redactPasswords,
  redactValue,
} from '../src/wording.ts';

test.each([
  ['mysql://albedo:p@ss/w:rd@db/albedo?table=t', 'mysql://albedo:***@db/albedo?table=t'],
  ['cannot reach redis://:secret@cache:6379 now', 'cannot reach redis://:***@cache:6379 now'],
  ['jdbc:mysql://db:3306/a?user=u&password=x%26y&a=b', 'jdbc:mysql://db:3306/a?user=u&password=***&a=b'],
  ['redis://cache:6379/0', 'redis://cache:6379/0'],
  ['to redis://secret@cache:6379 now', 'to redis://***@cache:6379 now'],
  ['redis:/:secret@cache', 'redis:/:***@cache'],
  ['"/jobs/redis/ann:secret@cache?key=k"', '"/jobs/redis/ann:***@cache?key=k"'],
  ['mysql//ann:secret@db/x', 'mysql//ann:***@db/x'],
  [':secret@10.0.0.1:6379', ':***@10.0.0.1:6379'],
  ['the user staff:ann@example.com', 'the user staff:ann@example.com'],
])('hides the password of %s', (text, hidden) => {
  expect(redactPasswords(text)).toBe(hidden);
});

test.each([
  ['reddis://:p@ss w:rd 100%@cache?key=a', 'reddis://:***@cache?key=a'],
  ['publish.to=mysql://ann:two words@db/x', 'publish.to=mysql://ann:***@db/x'],
  ['mysql://db/x?password=two words&table=t', 'mysql://db/x?password=***&table=t'],
  ['C:/exports/ann@work.csv', 'C:/exports/ann@work.csv'],
])('hides all of a password with spaces in the value %s', (value, hidden) => {
  expect(redactValue(value)).toBe(hidden);
});

test('suggests a near name and no far one', () => {
  expect(closestName('reg_parm', ['rank', 'regParam'])).toBe('regParam');
  expect(closestName('colour', ['rank', 'regParam'])).toBeUndefined();
});

test('writes sizes, counts and values for people', () => {
  expect([0, 1536, 3.1 * 2 ** 30].map(formatBytes)).toEqual(['0 B', '1.5 KB', '3.1 GB']);
  expect([999, 1234567].map(formatCount)).toEqual(['999', '1,234,567']);
  expect(quoteValue('a\u001b[2J')).toBe('"a\\u001b[2J"');
});

test('explains a full disk and leaves other errors alone', () => {
  expect(explainFileError({ code: 'ENOSPC' }, 'write m')).toMatchObject({ code: 'DISK_FULL' });
  const other = new Error('other');
  expect(explainFileError(other, 'write m')).toBe(other);
});
