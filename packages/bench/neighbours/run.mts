// Times the 30 nearest neighbours of each of 335,000 vectors of 200 dimensions, exact and approximate.
// Needs a C++ compiler, to measure the peak. The argument, if any, is another number of vectors.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { allRows } from '../../kernel/src/index.ts';
import { machineCores } from '../../resources/src/index.ts';
import { PagedMatrix } from '../../resources/src/paged-matrix.ts';
import { withSession } from '../../sdk/src/master.ts';
import { activeKernel } from '../../sdk/src/version.ts';
import { DenseNeighbours, findNeighbours, type Approximation } from '../../search/src/index.ts';
import { clusteredVectors } from '../../search/test/clustered.ts';
import { machinePeak } from '../harness/machine-peak.mts';

const [WIDTH, K, ROWS_A_CLUSTER] = [200, 30, 200];
const [count = '335000', mode, scratch] = process.argv.slice(2);
const size = Number(count);

interface Measured {
  readonly seconds: number;
  readonly peakMegabytes: number;
  readonly report?: Approximation;
}

/** Times everything from raw vectors to the last list, and leaves the lists in `folder`. */
async function measure(approximate: boolean, folder: string): Promise<Measured> {
  const vectors = new Float32Array(readFileSync(join(folder, 'vectors')).buffer);
  const lists = new Int32Array(size * K);
  let report: Approximation | undefined;
  const start = performance.now();
  await withSession('local[*]', { name: 'neighbours' }, async (session) => {
    const search = { queries: allRows(size), k: K, session, approximate };
    const onApproximation = (made: Approximation): void => void (report = made);
    for await (const batch of findNeighbours(new DenseNeighbours(PagedMatrix.of(vectors, WIDTH), WIDTH), {
      ...search,
      onApproximation,
    }))
      lists.set(batch.rows, batch.queries[0] * K);
  });
  const seconds = (performance.now() - start) / 1000;
  writeFileSync(join(folder, mode), lists);
  return { seconds, peakMegabytes: process.resourceUsage().maxRSS / 1024, report };
}

function recallIn(folder: string): number {
  const [truth, found] = ['exact', 'approximate'].map(
    (name) => new Int32Array(readFileSync(join(folder, name)).buffer),
  );
  let hits = 0;
  for (let place = 0; place < size * K; place++) {
    const start = place - (place % K);
    hits += Number(truth.subarray(start, start + K).includes(found[place]));
  }
  return hits / (size * K);
}

async function compare(folder: string): Promise<void> {
  writeFileSync(join(folder, 'vectors'), clusteredVectors(size, WIDTH, Math.ceil(size / ROWS_A_CLUSTER)));
  const peak = await machinePeak();
  console.log(`${size} vectors, ${machineCores()} cores, ${activeKernel()}, peak ${peak.toFixed(0)} GFLOP/s`);
  // A process each, so that each has its own peak memory.
  const [rough, exact] = ['approximate', 'exact'].map((name): Measured => {
    const output = execFileSync(process.execPath, [
      ...process.execArgv,
      process.argv[1],
      count,
      name,
      folder,
    ]);
    console.log(name, String(output).trim());
    return JSON.parse(String(output));
  });
  const shareOfPeak = (2e-9 * size * size * WIDTH) / exact.seconds / peak;
  const [speedUp, recall] = [exact.seconds / rough.seconds, recallIn(folder)];
  console.log({ shareOfPeak, speedUp, recall });
  assert.ok(shareOfPeak >= 0.5, 'The exact search must reach half of the peak.');
  assert.ok(
    speedUp >= 3 && recall >= 0.9,
    'The approximate search must be 3 times as fast, at a recall of 0.9.',
  );
  assert.ok(Math.max(exact.peakMegabytes, rough.peakMegabytes) < 2048, 'Each must stay under 2 GB.');
}

if (mode) console.log(JSON.stringify(await measure(mode === 'approximate', scratch)));
else {
  const folder = mkdtempSync(join(tmpdir(), 'halfstep-neighbours-'));
  await compare(folder).finally(() => rmSync(folder, { recursive: true, force: true }));
}
