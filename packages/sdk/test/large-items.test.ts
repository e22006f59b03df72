import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { submit } from '../src/index.ts';
import { tasteRows, useFolder } from './rows.ts';

const path = useFolder();

test('an items table that does not fit gives only its names, unless a rule needs more of it', async () => {
  const rows = Array.from({ length: 4000 }, (_, item) => `i${item},name ${item},${'word '.repeat(1500)}`);
  writeFileSync(path('items.csv'), `item,title,about\n${rows.join('\n')}\n`);
  const run = (more: object) =>
    submit(
      {
        interactions: { source: tasteRows() },
        items: { source: path('items.csv'), ...more },
        als: { maxIter: 1 },
      },
      { home: path('home'), master: 'local[1]', memory: '256m', onWarning: () => undefined },
    );
  const { model, record } = await run({});
  expect(record.warnings).toEqual([expect.stringMatching(/keeps only the items' names.*needs about \d+ MB/)]);
  expect((await model.similarItems('i1', 1))[0].label).toMatch(/^name/);
  await expect(run({ where: 'true' })).rejects.toMatchObject({ code: 'TOO_LARGE' });
});
