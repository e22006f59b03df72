import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { buildSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { availableKernels } from '../src/load.ts';
import { packageRoot } from '../src/package-root.ts';
import { makeProblem, solve } from './reference.ts';

const addon = join(packageRoot(), 'build/kernel.node');
const hasAddon = fs.existsSync(addon);

describe('bundled and installed', () => {
  const project = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'halfstep-kernel-')));
  const root = join(project, 'node_modules/halfstep');
  const run = (script: string, env: object) =>
    spawnSync(process.execPath, [join(root, script)], {
      env: { ...process.env, HALFSTEP_KERNEL: '', ...env },
      encoding: 'utf8',
    });
  const probe = (name = '') => run('dist/chunks/probe.js', { HALFSTEP_KERNEL: name });
  const install = (contents?: string | Buffer) => {
    fs.rmSync(join(root, 'build'), { recursive: true, force: true });
    fs.mkdirSync(join(root, 'build'));
    if (contents) fs.writeFileSync(join(root, 'build/kernel.node'), contents);
  };

  beforeAll(() => {
    const contents = `import { kernelWarning, loadKernel, packageRoot } from './index.ts';
      console.log([loadKernel().name, packageRoot(), kernelWarning() ?? 'no warning'].join('|'));`;
    buildSync({
      stdin: { contents, resolveDir: join(packageRoot(), 'packages/kernel/src') },
      bundle: true,
      format: 'esm',
      platform: 'node',
      outfile: join(root, 'dist/chunks/probe.js'),
    });
    for (const path of ['package.json', 'scripts/build-native.mjs', 'packages/kernel/native']) {
      fs.cpSync(join(packageRoot(), path), join(root, path), { recursive: true });
    }
  });
  afterAll(() => fs.rmSync(project, { recursive: true }));

  it('falls back without an addon, and gives the remedy unless that was asked for', () => {
    install();
    expect(probe().stdout).toMatch(/^portable\|.*has not been built.*build-native\.mjs/);
    expect(probe('portable').stdout).toBe(`portable|${root}|no warning\n`);
    expect(probe('native').stderr).toContain(
      'HALFSTEP_KERNEL is native, but the native kernel has not been built',
    );
    expect(probe('fast').stderr).toContain('HALFSTEP_KERNEL is "fast", but this machine has only: portable');
  });

  it('falls back from an addon that does not load', () => {
    install('not a library');
    expect(probe().stdout).toMatch(/^portable\|.*failed to load/);
  });

  it('survives a build with no compiler, drops the stale addon and remembers why', () => {
    install('stale');
    const { status, stderr } = run('scripts/build-native.mjs', { CXX: 'no-such-compiler' });
    expect(status).toBe(0);
    expect(stderr).toContain('could not be built');
    expect(probe().stdout).toMatch(/^portable\|.*failed to build \(CXX is "no-such-compiler"/);
  });

  it.runIf(hasAddon)('takes the fastest native kernel, or the one named', () => {
    install(fs.readFileSync(addon));
    expect(probe().stdout).toBe(`${availableKernels()[0].name}|${root}|no warning\n`);
    expect(probe('native-baseline').stdout).toMatch(/^native-baseline\|/);
  });
});

it.runIf(hasAddon)('gives the same bits on many threads at once', async () => {
  const [kernel] = availableKernels();
  const problem = makeProblem(kernel, {
    rank: 30,
    alpha: 5,
    lengths: Array.from({ length: 200 }, (_, row) => row % 50),
  });
  const code = `const { parentPort, workerData: { addon, problem } } = require('node:worker_threads');
    parentPort.postMessage(Array.from({ length: 20 }, () => {
      const out = new Float32Array(200 * 30);
      require(addon).kernels[0].solveRows(problem, out);
      return out;
    }));`;
  const workers = Array.from(
    { length: 4 },
    () => new Worker(code, { eval: true, workerData: { addon, problem } }),
  );
  const results = (await Promise.all(workers.map((worker) => once(worker, 'message')))).flat(2);
  const expected = Buffer.from(solve(kernel, problem).out.buffer);
  expect(results.filter((out) => expected.equals(Buffer.from(out.buffer)))).toHaveLength(80);
});
