import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { BIN, ROOT, useCli } from './cli.ts';

const { path, start, json, run } = useCli();
const PEAK = ['--import', join(ROOT, 'packages/bench/harness/report-peak.mjs')];

function generate(name: string, ...counts: number[]) {
  const generator = join(ROOT, 'packages/bench/memory/stream-ratings.mjs');
  writeFileSync(
    path(name),
    spawnSync(process.execPath, [generator, ...counts.map(String)], { maxBuffer: Infinity }).stdout,
  );
}

function jobWith(settings = {}) {
  const job = {
    interactions: 'ratings.csv',
    als: { rank: 16, maxIter: 1 },
    publish: { to: 'top.csv', top: 1 },
  };
  writeFileSync(path('job.json'), JSON.stringify({ ...job, ...settings }));
  return ['submit', 'job.json', '--master', 'local[2]'];
}

beforeAll(() => generate('ratings.csv', 3e6, 50_000, 20_000));

const SPLIT = { clean: { minUserCount: 20 }, split: { by: 'random' } };

test.each([
  ['a plain job', {}, []],
  ['a job that cleans and splits', SPLIT, []],
  ['the same under a cap', SPLIT, ['--memory', '300m']],
])('the estimate for %s is near its peak', async (_, settings, cap) => {
  const args = [...jobWith(settings), ...cap];
  const { memoryBytes, memoryCapBytes, diskBytes } = await json(...args, '--dry-run');
  const { code, stderr } = await start(args, {}, [process.execPath, ...PEAK, BIN]).ended;
  expect(code, stderr).toBe(0);
  const peak = Number(/^peak (\d+)/m.exec(stderr)[1]);

  expect(peak).toBeLessThan(Math.min(1.15 * memoryBytes, memoryCapBytes));
  expect(peak).toBeGreaterThan(0.65 * memoryBytes);
  expect(diskBytes > 0).toBe(cap.length > 0);
});

test('a block that cannot fit is refused before the fit, with a cap that is enough', async () => {
  const args = jobWith({ als: { rank: 2, maxIter: 1, numBlocks: 1 } });
  const refused = await run(...args, '--memory', '256m');
  expect(refused.stderr).toMatch(
    /A fit of 3,000,000 interactions.* needs about \d+ MB of memory, and the cap is 256 MB.*raise numBlocks/,
  );
  expect(refused.stderr).not.toContain('Fitting');
  const { code, stderr } = await run(...args, '--memory', /--memory to (\w+)/.exec(refused.stderr)[1]);
  expect(code, stderr).toBe(0);
});

test('factors that a block names and that cannot fit are refused, with a cap that is enough and is kept', async () => {
  const args = jobWith({ als: { rank: 384, maxIter: 1, solver: 'cg' }, publish: undefined });
  expect((await json(...args, '--memory', '256m', '--dry-run')).warnings).toContainEqual(
    expect.stringMatching(/may be refused/),
  );
  const [, cap] = /A task of stage.*Raise --memory to (\d+)m/.exec(
    (await run(...args, '--memory', '256m')).stderr,
  );
  const { code, stderr } = await start([...args, '--memory', `${cap}m`], {}, [process.execPath, ...PEAK, BIN])
    .ended;
  expect(code, stderr).toBe(0);
  expect(Number(/^peak (\d+)/m.exec(stderr)[1])).toBeLessThan(Number(cap) * 2 ** 20);
});

test('a source that does not fit is left out of the ranker, with a warning', async () => {
  const ranker = { maxUsers: 100, candidates: 5, maxIter: 3 };
  const { ranker: report, warnings } = await json(
    ...jobWith({ ranker, publish: undefined }),
    '--memory',
    '280m',
  );
  expect(report.sources).toEqual(['als', 'popularity']);
  expect(warnings).toContainEqual(
    expect.stringMatching(/do not fit in memory: cooccurrence, similarUsers\..*raise --memory to \d+m/),
  );
});

test('a disk that is too small is refused early, and one that fills loses nothing', async (context) => {
  const home = path('small');
  mkdirSync(home);
  const { status } = spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=60m', 'tmpfs', home]);
  context.skip(status !== 0, 'A small disk cannot be mounted here.');
  context.onTestFinished(() => void spawnSync('umount', ['--lazy', home]));
  const args = [
    ...jobWith({ als: { rank: 64, maxIter: 1000, checkpointInterval: -1 } }),
    '--memory',
    '256m',
    '--home',
    home,
  ];
  writeFileSync(path('top.csv'), 'last night');
  expect((await run(...args)).stderr).toMatch(
    /needs about \d+ MB of disk at .*small.scratch, which has \d+ MB free\. Free some space/,
  );

  spawnSync('mount', ['-o', 'remount,size=200m', home]);
  const job = start(args);
  await job.said(/Fitting/);
  const filler = setInterval(
    () => spawnSync('sh', ['-c', 'cat /dev/zero >> "$0"', join(home, 'filler')]),
    10,
  );
  const { code, stderr } = await job.ended.finally(() => clearInterval(filler));
  expect([code, stderr.trim().split('\n').at(-1)]).toEqual([
    1,
    expect.stringMatching(/The disk of the scratch folder .* is full/),
  ]);
  expect(readFileSync(path('top.csv'), 'utf8')).toBe('last night');
  expect(readdirSync(home, { recursive: true }).filter((name) => name.startsWith('scratch/'))).toEqual([]);
});
