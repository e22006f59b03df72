// Times uncapped training against the build of an earlier commit, turn about: memory/release COMMIT
import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  CACHE,
  halfstep,
  median,
  realData,
  ROOT,
  run,
  scratchPath,
  workloadFile,
  type Measured,
} from '../harness/processes.mts';
import { digestOf, megabytes } from './figures.mts';

const [commit] = process.argv.slice(2);
const ROUNDS = 5;
const earlier = join(CACHE, `build-${commit}`);
if (!existsSync(join(earlier, 'dist'))) {
  mkdirSync(earlier, { recursive: true });
  run('git', ['-C', ROOT, 'archive', '--output', scratchPath('source.tar'), commit]);
  run('tar', ['-xf', scratchPath('source.tar'), '-C', earlier]);
  run(join(earlier, 'scripts/prepare'), []);
}

const implicit = ['--implicit-prefs', '--alpha', '40', '--max-iter', '15'];
const cases: [name: string, source: string, flags: string[]][] = [
  ['stars, rank 10', workloadFile('stars'), ['--implicit-prefs']],
  ['stars, rank 50', workloadFile('stars'), [...implicit, '--rank', '50']],
  ['movies, rank 10', workloadFile('movies'), []],
  ['movies, rank 64', workloadFile('movies'), ['--rank', '64']],
  ['gowalla, rank 64', realData('gowalla/train.csv.gz'), [...implicit, '--rank', '64']],
];
for (const [name, source, flags] of cases) {
  const model = scratchPath('model');
  const runs = [earlier, ROOT].map((): Measured<unknown>[] => []);
  const digests = new Set<string>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const side of round % 2 ? [0, 1] : [1, 0]) {
      rmSync(model, { recursive: true, force: true });
      runs[side].push(halfstep(['train', source, '--out', model, ...flags], {}, [earlier, ROOT][side]));
      digests.add(digestOf(join(model, 'users.arrow')));
    }
  }
  const [before, now] = runs.map((each) => median(each.map(({ seconds }) => seconds)));
  const peaks = runs.map((each) => megabytes(median(each.map(({ peakBytes }) => peakBytes))));
  console.log(
    `${name}: ${before.toFixed(2)} s and ${now.toFixed(2)} s, ratio ${(now / before).toFixed(2)}; peaks ${peaks.join(' and ')}; ${digests.size === 1 ? 'the same' : 'OTHER'} user factors`,
  );
}
