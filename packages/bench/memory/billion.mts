// Streams a billion ratings into train under --memory 8g, and lists 100,000 users: memory/billion [SCALE [CAP]]
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { RunRecord } from '../../pipeline/src/index.ts';
import { requireDisk } from '../../resources/src/disk.ts';
import { halfstep, ROOT, scratchPath } from '../harness/processes.mts';
import { describeStages, megabytes } from './figures.mts';

const [scale = '1', cap = '8g'] = process.argv.slice(2);
/** Some 3% of the rows repeat a pair, and a billion must remain. */
const [rows, users, items] = [1.04e9, 1e7, 1e6].map((count) => Math.round(count * Number(scale)));
const LISTED_USERS = Math.min(100_000, users);
/** The copy of the stream, the blocks and the model, with a margin. */
const DISK_BYTES_A_ROW = 52;
const [model, top] = ['model', 'top.csv'].map(scratchPath);
requireDisk(DISK_BYTES_A_ROW * rows, 'This benchmark', { path: model, remedy: 'Give it a SCALE below 1' });

const generator = fileURLToPath(new URL('stream-ratings.mjs', import.meta.url));
const settings = [
  '--implicit-prefs',
  '--rank',
  '64',
  '--solver',
  'cg',
  '--max-iter',
  '3',
  '--num-blocks',
  '1024',
  '--memory',
  cap,
];
const trained = halfstep<RunRecord>(['train', '-', '--out', model, ...settings], {}, ROOT, [
  generator,
  ...[rows, users, items].map(String),
]);
const { counts, iterations } = trained.result;
console.log(
  `${JSON.stringify(counts)}\ntrain: ${trained.seconds.toFixed(0)} s, peak ${megabytes(trained.peakBytes)}, disk ${megabytes(trained.diskBytes)}; ${describeStages(trained.result)}`,
);
console.log(
  `iterations: ${iterations.map(({ seconds, loss }) => `${seconds.toFixed(0)} s, loss ${loss.toFixed(4)}`).join('; ')}`,
);

const asked = Array.from({ length: LISTED_USERS }, (_, user) =>
  String(Math.floor((user * users) / LISTED_USERS)),
);
const listed = halfstep(['recommend', model, '-n', '10', '--out', top, '--memory', cap, '--user', ...asked]);
const lines = readFileSync(top, 'utf8').trim().split('\n').length - 1;
console.log(
  `recommend: ${lines} rows in ${listed.seconds.toFixed(0)} s, peak ${megabytes(listed.peakBytes)}`,
);
console.log(`In all: ${((trained.seconds + listed.seconds) / 60).toFixed(1)} minutes`);

const single = halfstep(['recommend', model, '--user', asked[1], '--memory', cap]);
console.log(
  `One user, from a cold start: ${single.seconds.toFixed(1)} s, peak ${megabytes(single.peakBytes)}`,
);
