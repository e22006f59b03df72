import { IdDictionary } from '@halfstep/interactions';
import { allRows, joinRows, withOnes } from '@halfstep/kernel';
import { PagedRows } from '@halfstep/resources';
import { expect, test } from 'vitest';
import { all, encodeRows } from '../../interactions/test/encoded-rows.ts';
import { catalogueIds } from '../src/catalogue.ts';
import { agesOf, recentRows } from '../src/history.ts';
import { packTruth, splitUsers, truthOf } from '../src/labels.ts';
import { smallStage } from './small-stage.ts';

const DAY = 86_400e6;

const encode = (rows) => encodeRows(rows.map((row) => row.with(3, row[3] * DAY)));

const heldOut = encode([
  ['0', '5', 3, 8],
  ['0', '5', 1, 9],
  ['0', '7', 1, 10],
  // Seen in training, disliked, of an unknown item, and of an unknown user.
  ['0', '1', 5, 10],
  ['0', '3', -1, 10],
  ['0', '99', 5, 10],
  ['99', '2', 5, 10],
]);

test("labels are a user's new, relevant items, each once and weighed by its latest row", async () => {
  const stage = await smallStage(['als'], { weightDays: 1 });
  expect((await truthOf(stage, heldOut)).slice(0, 6)).toEqual({
    ...joinRows([[5, 7], [], [], [], [], []]),
    values: Float32Array.of(0.5, 1),
  });
  expect((await truthOf(stage, heldOut, { relevantFrom: 2 })).slice(0, 6)).toEqual({
    ...joinRows([[5], [], [], [], [], []]),
    values: Float32Array.of(0.25),
  });
});

test('users with a label are fitted on or validated on, never both, unless they are ruled out', async () => {
  const truth = PagedRows.of(withOnes(joinRows([[5], [5], [], [0], [0], [1]])));
  const { fitting, validating } = splitUsers(
    await smallStage(['als']),
    truth,
    Uint8Array.of(1, 1, 1, 1, 0, 1),
  );
  expect([...fitting, ...validating].sort()).toEqual([0, 1, 3, 5]);
  expect(validating).toHaveLength(1);
});

test.each([
  [{ candidates: 3 }, [0, 1, 0]],
  [{ negatives: 'popular', negativeRatio: 2 }, [1, 0, 0]],
])('with %j, the rows to learn from are labelled %j', async (settings, expected) => {
  const stage = await smallStage(['als'], { ...settings, positiveWeight: 3 });
  const truth = PagedRows.of(withOnes(joinRows([[5]])));
  const results = [];
  for await (const { result } of stage.run({
    users: Int32Array.of(0),
    extra: (users) => packTruth(truth, users),
  }))
    results.push([[...result.labels], [...result.weights]]);
  expect(results).toEqual([[expected, expected.map((label) => (label ? 3 : 1))]]);
});

test("recent items are the newest by a pair's last row, and without times an even sample of all", async () => {
  const rows = encode([
    ['a', 'x', 1, 1],
    ['a', 'y', 1, 2],
    ['a', 'z', 1, 3],
    ['a', 'x', 1, 4],
  ]);
  const liked = joinRows([[0, 1, 2]]);
  const ages = all(await agesOf(PagedRows.of(withOnes(liked)), rows, 4 * DAY));
  expect([...ages]).toEqual([0, 2 * 86_400, 86_400]);
  expect([...recentRows(liked, ages, 2).columns]).toEqual([0, 2]);
  expect(recentRows(joinRows([allRows(1000)]), undefined, 2).columns).toEqual(
    allRows(500).map((item) => 2 * item),
  );
});

test('the catalogue gains the items that only their table knows, but no twin and none that cleaning dropped', () => {
  const table = { ids: ['1.0', '2', '3', '4.0', '5'], roles: { text: ['title'], categorical: [], list: [] } };
  const ids = catalogueIds(IdDictionary.of(['1', '2']), table, new Set(['3', '4']));
  expect(Array.from(allRows(ids.size), (row) => ids.id(row))).toEqual(['1', '2', '5']);
});
