import { expect, test } from 'vitest';
import { differences } from './stored/differences.ts';

const RECORDED = { list: [{ item: '7', score: 0.5 }], label: null };

test('an answer may gain keys, and its scores may move within the tolerance', () => {
  const present = { list: [{ item: '7', score: 0.505, source: 'als' }], label: null, more: 1 };
  expect(differences(RECORDED, present, 0.01, 'model')).toEqual([]);
});

test.each([
  [{ list: [{ item: '7', score: 0.52 }] }, 'model.list[0].score was 0.5, and is now 0.52'],
  [{ list: [{ item: '7', score: 'NaN' }] }, 'model.list[0].score was 0.5, and is now "NaN"'],
  [{ list: [{ item: 7, score: 0.5 }] }, 'model.list[0].item was "7", and is now 7'],
  [{ list: [...RECORDED.list, {}] }, 'model.list had 1 entries, and now has 2'],
  [{ list: [null] }, 'model.list[0] was {"item":"7","score":0.5}, and is now null'],
  [{ label: undefined }, 'model.label was null, and is now undefined'],
])('%j is a difference', (change, message) => {
  expect(differences(RECORDED, { ...RECORDED, ...change }, 0.01, 'model')).toEqual([message]);
});
