import { writeFile } from 'node:fs/promises';
import { afterAll, expect, test } from 'vitest';
import { Workspace, encodeInteractions, loadInteractions } from '../src/index.ts';

const workspace = await Workspace.open();
afterAll(() => workspace.close());

test('a ratings file is loaded and encoded with no options', async () => {
  const source = workspace.scratchFile('ratings');
  await writeFile(
    source,
    'userId,movieId,rating,timestamp\n10,007,4.5,1700000000\n9,7,3,1700000001\n,7,1,1\n',
  );
  const { interactions, report } = await loadInteractions(workspace, { source });
  const encoded = await encodeInteractions(interactions, { withTime: true });
  expect(report.rows).toMatchObject({ read: 3, kept: 2, blankIds: 1 });
  expect([...encoded.user].map((index) => encoded.users.id(index))).toEqual(['10', '9']);
  expect([...encoded.item].map((index) => encoded.items.id(index))).toEqual(['007', '7']);
  expect([...encoded.rating]).toEqual([4.5, 3]);
  expect(encoded.time).toEqual(Float64Array.of(1700000000e6, 1700000001e6));
});
