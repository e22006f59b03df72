import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { machineCores } from '../src/index.ts';

vi.mock('node:os', async (original) => ({ ...(await original<object>()), availableParallelism: () => 16 }));

const v2 = (top = '/') => `42 32 0:39 ${top} /sys/fs/cgroup rw,relatime shared:9 - cgroup2 cgroup2 rw`;
const v1 = (controllers: string, top = '/') =>
  `33 32 0:30 ${top} /sys/fs/cgroup/${controllers} rw,relatime - cgroup cgroup rw,${controllers}`;
const quota = (folder: string, microseconds: number) => ({
  [`${folder}/cpu.cfs_quota_us`]: microseconds,
  [`${folder}/cpu.cfs_period_us`]: 100_000,
});

test.each([
  ['a v2 container', 3, ['0::/'], [v2()], { 'cpu.max': '150000 50000' }],
  ['a fraction, rounded up', 3, ['0::/'], [v2()], { 'cpu.max': '210000 100000' }],
  ['a fifth of a core', 1, ['0::/'], [v2()], { 'cpu.max': '20000 100000' }],
  ['a quota above the machine', 16, ['0::/'], [v2()], { 'cpu.max': '6400000 100000' }],
  ['no v2 quota', 16, ['0::/'], [v2()], { 'cpu.max': 'max 100000' }],
  ['a damaged file', 16, ['0::/'], [v2()], { 'cpu.max': '100000' }],
  [
    'a tighter group above, and a tighter one beside',
    4,
    ['0::/a/b/c'],
    [v2()],
    {
      'a/cpu.max': '400000 100000',
      'a/b/cpu.max': 'max 100000',
      'a/b/c/cpu.max': '800000 100000',
      'a/other/cpu.max': '100000 100000',
    },
  ],
  ['a group outside the mount', 16, ['0::/other'], [v2('/mine')], { 'cpu.max': '100000 100000' }],
  ['a group outside the namespace', 16, ['0::/../other'], [v2()], { 'cpu.max': '100000 100000' }],
  [
    'a v1 container, whose mount starts at its group',
    2,
    ['5:cpuset:/elsewhere', '4:cpu,cpuacct:/docker/a b'],
    [v1('cpuset'), v1('cpu,cpuacct', '/docker/a\\040b')],
    quota('cpu,cpuacct', 200_000),
  ],
  [
    'v1 beside an empty v2',
    5,
    ['2:cpuacct:/', '1:cpu:/pod/worker', '0::/'],
    [v2(), v1('cpuacct'), v1('cpu')],
    { ...quota('cpu', -1), ...quota('cpu/pod', 500_000), ...quota('cpu/pod/worker', -1) },
  ],
  ['no control groups', 16, [], [], {}],
])('%s gives %i of 16 cores', (_, cores, groups, mounts, limits) => {
  const root = mkdtempSync(join(tmpdir(), 'halfstep-cores-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (name: string, lines: unknown[]) => {
    if (lines.length === 0) return;
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), `${lines.join('\n')}\n`);
  };
  write('proc/self/cgroup', groups);
  write('proc/self/mountinfo', mounts);
  for (const [name, text] of Object.entries(limits)) write(`sys/fs/cgroup/${name}`, [text]);
  expect(machineCores(root)).toBe(cores);
});
