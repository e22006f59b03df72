// Compares clusters, an HNSW graph and random projections as ways to approximate nearest neighbours.
// Times are processor seconds on one thread. USearch is fetched from npm. The argument is the number of vectors.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { allRows } from '../../kernel/src/index.ts';
import { PagedMatrix } from '../../resources/src/paged-matrix.ts';
import { BucketedRandomProjectionLSH, DenseNeighbours, findNeighbours } from '../../search/src/index.ts';
import { clusteredVectors } from '../../search/test/clustered.ts';

const [WIDTH, K, ROWS_A_CLUSTER] = [200, 30, 200];
/** Random projections answer this many queries, and their time is scaled up to all. */
const LSH_QUERIES = 50;
const size = Number(process.argv[2] ?? 40_000);
const vectors = clusteredVectors(size, WIDTH, Math.ceil(size / ROWS_A_CLUSTER));
const rows = Array.from({ length: size }, (_, id) => ({
  id,
  features: vectors.subarray(id * WIDTH, (id + 1) * WIDTH),
}));
for (const { features } of rows) {
  const norm = Math.hypot(...features);
  features.set(features.map((value) => value / norm));
}

async function timed<T>(work: () => T | Promise<T>): Promise<[seconds: number, result: T]> {
  const start = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(start);
  return [(user + system) / 1e6, result];
}

async function search(approximate: boolean): Promise<Int32Array[]> {
  const lists: Int32Array[] = [];
  const options = { queries: allRows(size), k: K, approximate };
  for await (const batch of findNeighbours(
    new DenseNeighbours(PagedMatrix.of(vectors, WIDTH), WIDTH),
    options,
  ))
    batch.queries.forEach((_, place) => lists.push(batch.rows.subarray(place * K, (place + 1) * K)));
  return lists;
}

const [exactSeconds, truth] = await timed(() => search(false));

function report(method: string, seconds: number, lists: ArrayLike<number | bigint | string>[]): void {
  const hits = lists.flatMap((list, row) =>
    Array.from(list, Number).filter((other) => truth[row].includes(other)),
  );
  console.log(`${method}: ${seconds.toFixed(1)} s, recall ${(hits.length / lists.length / K).toFixed(3)}`);
}

report('exact', exactSeconds, truth);
report('clusters', ...(await timed(() => search(true))));

const folder = mkdtempSync(join(tmpdir(), 'halfstep-usearch-'));
try {
  execFileSync('npm', ['install', '--prefix', folder, '--ignore-scripts', '--silent', 'usearch@2.26.2']);
  const { Index } = createRequire(join(folder, 'index.js'))('usearch');
  for (const [connectivity, expansion] of [
    [8, 32],
    [16, 64],
  ]) {
    const [seconds, { keys }] = await timed(() => {
      const settings = { connectivity, expansion_add: expansion, expansion_search: expansion };
      const graph = new Index({ metric: 'ip', quantization: 'f32', dimensions: WIDTH, ...settings });
      graph.add(
        BigUint64Array.from(rows, ({ id }) => BigInt(id)),
        vectors,
        1,
      );
      return graph.search(vectors, K + 1, 1);
    });
    const lists = rows.map(({ id }) => keys.subarray(id * (K + 1), (id + 1) * (K + 1)));
    report(`HNSW, ${connectivity} links, expansion ${expansion}`, seconds, lists);
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}

const [fitting, model] = await timed(() =>
  new BucketedRandomProjectionLSH({ bucketLength: 0.02, numHashTables: 20 }).fit(rows),
);
const [asking, lists] = await timed(() =>
  rows
    .slice(0, LSH_QUERIES)
    .map(({ features }) => model.approxNearestNeighbors(features, K + 1).map(({ id }) => id)),
);
report('random projections, 20 tables', fitting + (asking * size) / LSH_QUERIES, lists);
