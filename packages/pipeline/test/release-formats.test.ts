import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { Home } from '../src/records/home.ts';
import { keptLists } from '../src/versions/kept-lists.ts';
import { stateOf } from '../src/versions/standing.ts';
import { readUserScores } from '../src/versions/user-scores.ts';
import { VersionStore } from '../src/versions/version-store.ts';

const [LIVE, CUT] = ['20240330-030000-4d5e6f', '20240331-030000-1a2b3c'];

test('a journal and lists of format version 1 open', () => {
  const home = new Home(fileURLToPath(new URL('fixtures/release-v1', import.meta.url)));
  const store = new VersionStore(home, 'stars');
  expect(stateOf(store, { intent: store.journal.open()!, phase: 'unfinished' })).toMatchObject({
    live: LIVE,
    destinations: [{ version: CUT }, { version: LIVE }],
    repair: expect.stringContaining(`halfstep models promote stars ${CUT} --home `),
  });
  expect(keptLists(store.listsFolder(CUT))).toEqual({
    top: 4,
    includeSeen: true,
    coldUsers: 'skip',
    block: ['007', '7'],
  });
});

test("a version's scores of format version 1 open", async () => {
  const home = new Home(fileURLToPath(new URL('fixtures/release-v1', import.meta.url)));
  const { users, tables } = await readUserScores(new VersionStore(home, 'stars'), CUT);
  expect([users.id(0), users.id(1)]).toEqual(['7', '007']);
  expect(tables).toEqual([{ metrics: ['ndcg@10'], width: 2, terms: Float32Array.of(1, 0.25, 0, 0) }]);
});
