import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { MB, memoryBudget, withLimits } from '@halfstep/resources';
import { expect, test, vi, type TestContext } from 'vitest';
import { loadInteractions } from '../../interactions/src/index.ts';
import { withTable, Workspace } from '../src/index.ts';
import { sourceFiles } from './source-files.ts';

const { workspace, file, folder, load } = await sourceFiles();

const HEADER = 'user,item,note\n';
const megabyte = gzipSync(`1,2,${'x'.repeat(1019)}\n`.repeat(1024));
const packed = (megabytes: number): string =>
  file(Buffer.concat([gzipSync(HEADER), ...new Array<Buffer>(megabytes).fill(megabyte)]), 'data.csv.gz');

/** Runs `work` under the least cap, with its home on a disk of 24 MB. */
async function onSmallDisk(context: TestContext, work: (own: Workspace) => Promise<unknown>): Promise<void> {
  const home = folder({});
  const { status } = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=24m', 'tmpfs', home]);
  context.skip(status !== 0, 'A small disk cannot be mounted here.');
  try {
    await withLimits({ memory: '256m', home }, () => Workspace.use({}, work));
    expect(readdirSync(home)).toEqual([]);
  } finally {
    spawnSync('umount', ['--lazy', home]);
  }
}

test('the scratch folder lies under the home, and goes with the workspace', async () => {
  const home = folder({});
  const path = await withLimits({ home }, () => Workspace.use({}, async (own) => own.scratchFolder));
  expect(path.startsWith(join(home, 'scratch'))).toBe(true);
  expect(existsSync(path)).toBe(false);
});

test('overlapping queries claim memory once, and give it back even if they fail', async () => {
  const release = vi.fn();
  const claim = vi.spyOn(memoryBudget, 'claim').mockResolvedValue({ release });
  await workspace.run('DROP TABLE IF EXISTS absent');
  const nested = workspace.connect(() =>
    Promise.all([workspace.run('SELECT 1'), workspace.run('FROM absent')]),
  );
  await expect(nested).rejects.toThrow('absent');
  await vi.waitFor(() => expect(release).toHaveBeenCalledOnce());
  expect(claim).toHaveBeenCalledOnce();
  claim.mockRestore();
});

test('a workspace whose settings are locked goes on working when the cap changes', () =>
  Workspace.use({}, async (own) => {
    await own.run('SET enable_external_access = false; SET lock_configuration = true');
    await own.yieldMemory(memoryBudget.cap);
    expect(await withLimits({ memory: '256m' }, () => own.rows('SELECT 1 AS one'))).toEqual([{ one: 1 }]);
  }));

test('a gzip file that expands very far gets a warning with the figures', async () => {
  const warningsOf = (source: string) => withTable(workspace, source, {}, async (table) => table.warnings);
  expect(await warningsOf(packed(2))).toEqual([]);
  expect(await warningsOf(packed(40))).toEqual([
    expect.stringMatching(/is \d.*B and unpacks to 4\d.* MB, \d+ times/),
  ]);
});

test('a gzip file that cannot be unpacked is refused by its projected size', (context) =>
  onSmallDisk(context, (own) =>
    expect(loadInteractions(own, { source: packed(2_500) })).rejects.toThrow(
      /Unpacking .* needs about 2\.\d+ GB of disk at .* free/,
    ),
  ));

test('a table that fits neither memory nor disk is refused with the figures', (context) =>
  onSmallDisk(context, (own) =>
    expect(loadInteractions(own, { source: file(`user,item\n${'123,456\n'.repeat(1e6)}`) })).rejects.toThrow(
      /Loading .* needs about \d.* MB of disk at .* free.*--home/,
    ),
  ));

test.for<[string, (own: Workspace) => Promise<unknown>]>([
  ['a plain copy', (own) => withTable(own, packed(4), {}, async () => undefined)],
  ['a spill', (own) => own.run('CREATE TABLE large AS SELECT hash(range) FROM range(20000000)')],
  [
    'a table on disk',
    async (own) => {
      const table = await own.placeTable('large', 0.5 * MB, 'A test');
      await own.run(`CREATE TABLE ${table} AS SELECT hash(range) FROM range(20000000)`);
    },
  ],
])('a disk that fills during %s is named', ([, work], context) =>
  onSmallDisk(context, async (own) => {
    await own.run('CREATE TABLE ballast AS SELECT hash(range) FROM range(3200000)');
    const { bavail, bsize } = statfsSync(own.scratchFolder);
    writeFileSync(own.scratchFile('filler'), Buffer.alloc(bavail * bsize - 2 * MB));
    await expect(work(own)).rejects.toMatchObject({
      code: 'DISK_FULL',
      message: expect.stringContaining('--home'),
    });
  }),
);

test('a line or JSON document too long for the cap is refused', async () => {
  const long = 'x'.repeat(4e6);
  await withLimits({ memory: '256m' }, async () => {
    await expect(load(`${HEADER}1,2,${long}\n`)).rejects.toThrow(/has a line of over .*raise --memory/);
    await expect(load(`[\n${'{"user": 1, "item": 2},\n'.repeat(2e5)}{}]`)).rejects.toThrow(
      /JSON Lines.*--memory/,
    );
  });
});

test('rows of a long double-spaced file keep their lines', async () => {
  await withTable(workspace, file(`user,item\n${'1,2\n\n'.repeat(140_000)}`), {}, async (table) => {
    for (const row of [0, 65_535, 65_536, 131_071, 131_072, 139_999])
      expect(await table.placeOf(row)).toMatch(new RegExp(`line ${2 * row + 2}$`));
  });
});

test('a long pass over a file reports its bytes, from 0', async () => {
  const [text, heard] = [
    `user,item\n${'1,2\n'.repeat(50_000)}`,
    vi.fn<(done: number, total: number) => void>(),
  ];
  const source = file(text);
  let now = 0;
  const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 1_000));
  await Workspace.use({ onProgress: heard }, (own) =>
    withTable(own, source, {}, async () => undefined),
  ).finally(() => clock.mockRestore());
  expect([heard.mock.calls[0], heard.mock.lastCall]).toEqual([
    [0, text.length],
    [text.length, text.length],
  ]);
});

test('a long query reports its percentage, from 0', async () => {
  const [controller, heard] = [new AbortController(), [] as number[][]];
  const onProgress = (done: number, total: number): void => {
    if (heard.push([done, total]) === 2) controller.abort(new Error('Heard enough.'));
  };
  const running = Workspace.use({ onProgress, signal: controller.signal }, (own) =>
    own.run('SELECT max(hash(range)) FROM range(1000000000000)'),
  );
  await expect(running).rejects.toThrow('Heard enough.');
  expect(heard.slice(0, 2)).toEqual([
    [0, 100],
    [expect.any(Number), 100],
  ]);
});
