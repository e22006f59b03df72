// Times fits on a 1:40 model of a cluster, with slow links and paced workers in network namespaces. Needs root.
// Usage: cluster/scale movies|stars|FILE.csv [WORKERSxSHARDS|spark…] [--build ROOT] [-- TRAIN FLAGS]
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { median, ROOT, run, scratchPath, workloadFile } from '../harness/processes.mts';
import { predictIteration } from './cost-model.mts';
import { measureCosts } from './fit-costs.mts';
import { Network } from './network.mts';
import { measureHalfstep } from './scale-halfstep.mts';
import { HOST, LINK, type Measurement } from './scale-model.mts';
import { measureSpark } from './scale-spark.mts';

const RANKS: Readonly<Record<string, number>> = { movies: 64, stars: 50 };
const DEFAULT_SETTINGS = ['1x1', '2x3', '4x4', '8x8'];

const words = process.argv.slice(2);
const dashes = words.includes('--') ? words.indexOf('--') : words.length;
const { values, positionals } = parseArgs({
  args: words.slice(0, dashes),
  options: { build: { type: 'string', default: ROOT } },
  allowPositionals: true,
});
const [workload = 'movies', ...asked] = positionals;
const settings = asked.length > 0 ? asked : DEFAULT_SETTINGS;
for (const setting of settings)
  if (!/^(spark|[1-9]\d*x(1|[3-9]|[1-9]\d))$/.test(setting))
    throw new Error(
      `${setting} is no setting. Give spark, or WORKERSxSHARDS, such as 8x8, with 1 shard or at least 3.`,
    );
const file = workload in RANKS ? workloadFile(workload) : resolve(workload);
if (!existsSync(file))
  throw new Error(`${file} does not exist. Give movies, stars or the path of a CSV file.`);
const root = resolve(values.build);
run(join(root, 'scripts/prepare'), []);
// Of a flag that is given twice, the later counts.
const flags = [
  ...`--implicit-prefs --rank ${RANKS[workload] ?? RANKS.movies} --alpha 40 --max-iter 4 --num-blocks 32`.split(
    ' ',
  ),
  ...words.slice(dashes + 1),
];

const [rank, alpha, blocks] = ['--rank', '--alpha', '--num-blocks'].map((flag) =>
  Number(flags[flags.lastIndexOf(flag) + 1]),
);

function measure(network: Network, setting: string): Promise<Measurement> {
  if (setting === 'spark') return measureSpark(network, { file, rank, alpha });
  const [workerCount, shardCount] = setting.split('x').map(Number);
  return measureHalfstep(network, { root, file, flags, workerCount, shardCount });
}

function describeTraffic({ hosts }: Network, { driver, shards }: Measurement): string {
  const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
  const [busiest] = hosts
    .flatMap((host) => Object.entries(host.traffic()).map(([way, bytes]) => ({ host, way, bytes })))
    .sort((left, right) => right.bytes - left.bytes);
  const { sent, received } = driver.traffic();
  const byShard = shards.map((shard) => shard.traffic().sent);
  return [
    `busiest link ${megabytes(busiest.bytes)} (${busiest.way} by ${busiest.host.name})`,
    `the driver sent ${megabytes(sent)} and received ${megabytes(received)}`,
    ...(shards.length > 0
      ? [`a shard sent ${megabytes(Math.min(...byShard))} to ${megabytes(Math.max(...byShard))}`]
      : []),
  ].join('; ');
}

console.log(`${file} ${flags.join(' ')}`);
const costs = await measureCosts(file, rank, blocks);
console.log(
  `On this machine's threads, the two half-steps take ${costs.sides.map(({ solveSeconds }) => solveSeconds.toFixed(2)).join(' and ')} core-seconds.`,
);
const digests = new Map<string, string>();
let oneWorker: number | undefined;
for (const [index, setting] of settings.entries())
  await Network.with({ folder: scratchPath(String(index)), shaping: LINK }, async (network) => {
    const measured = await measure(network, setting);
    const { result: iterations, steady, cpuSecondsOf, digest } = measured;
    const each = median(steady.map(({ seconds }) => seconds));
    if (setting.startsWith('1x')) oneWorker ??= each;
    if (digest) digests.set(setting, digest);
    const speedUp = oneWorker ? `, ${(oneWorker / each).toFixed(2)} times as fast as one worker` : '';
    console.log(`${setting}: ${each.toFixed(2)} s an iteration${speedUp}`);
    console.log(
      `  iterations ${iterations.map(({ seconds }) => seconds.toFixed(2)).join(', ')} s; whole job ${measured.seconds.toFixed(1)} s; workers' CPU ${median(steady.map(cpuSecondsOf)).toFixed(2)} s an iteration`,
    );
    console.log(`  ${describeTraffic(network, measured)}`);
    if (setting === 'spark') return;
    const [workers, shards] = setting.split('x').map(Number);
    const { seconds } = predictIteration(costs, { ...HOST, workers, shards });
    console.log(
      `  the cost model says ${seconds.toFixed(2)} s (${(100 * (seconds / each - 1)).toFixed(0)}%)`,
    );
  });

if (new Set(digests.values()).size > 1) {
  console.log('The models DIFFER:', digests);
  process.exitCode = 1;
} else if (digests.size > 0) {
  console.log(`Every model has the same bits (${[...digests.values()][0].slice(0, 12)}).`);
}
