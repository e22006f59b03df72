// Fits rating blocks of over four times a worker's --memory, and reports each worker's peak resident memory.
// Needs Linux, and about 6 GB.
import { readFileSync } from 'node:fs';
import { alsSchema, resolveParams, Trainer } from '../../als/src/index.ts';
import { Rig } from '../../cli/test/cluster-rig.ts';
import { bytesOfBlock } from '../../executor/src/blocks.ts';
import { IdDictionary, sortRatings, type RatingMatrix } from '../../interactions/src/index.ts';
import { SeededRandom } from '../../kernel/src/index.ts';
import { PagedArray } from '../../resources/src/paged-array.ts';
import { withExecutor } from '../../sdk/src/master.ts';
import { WatchedSession } from './watched-session.mts';

const MB = 2 ** 20;
const CAP_MB = 320;
const [RATINGS, USERS, ITEMS] = [84_000_000, 250_000, 20_000];

function randomMatrix(): Promise<RatingMatrix> {
  const random = new SeededRandom(1);
  const ids = (count: number): IdDictionary =>
    IdDictionary.of(Array.from({ length: count }, (_, id) => String(id)));
  const [user, item, rating] = [new Int32Array(RATINGS), new Int32Array(RATINGS), new Float32Array(RATINGS)];
  for (let row = 0; row < RATINGS; row++) {
    user[row] = Math.floor((row * USERS) / RATINGS);
    item[row] = random.between(0, ITEMS - 1);
    rating[row] = random.between(1, 5);
  }
  const columns = { user: PagedArray.of(user), item: PagedArray.of(item), rating: PagedArray.of(rating) };
  return sortRatings(
    { users: ids(USERS), items: ids(ITEMS), ...columns, release() {} },
    { duplicates: 'keep' },
  );
}

const params = resolveParams(alsSchema.parse({ rank: 32, maxIter: 3, duplicates: 'keep' }), {
  rowCount: RATINGS,
  hasRating: true,
});
const rig = await Rig.start();
try {
  const workers = await Promise.all([1, 2].map(() => rig.addWorker(`${CAP_MB}m`)));
  const matrix = await randomMatrix();
  await withExecutor(rig.redis.url, async ({ executor }) => {
    const watched = new WatchedSession();
    const { iterations } = await new Trainer(await watched.open(executor), matrix, params).fit(params);
    let blockMb = 0;
    for (const { stage, block } of watched.of(1))
      blockMb += bytesOfBlock(await watched.ratingsOf(stage, block)) / MB;
    const fetchedMb = watched.of(params.maxIter).reduce((sum, report) => sum + report.fetchedBytes, 0) / MB;
    console.log(
      `Rating blocks: ${blockMb.toFixed(0)} MB, ${(blockMb / CAP_MB).toFixed(1)} times --memory ${CAP_MB}m`,
    );
    console.log(
      `Last iteration: ${iterations[params.maxIter - 1].seconds.toFixed(1)} s, ${fetchedMb.toFixed(0)} MB fetched`,
    );
    console.log(`Redis: peak ${(rig.statistic('used_memory_peak') / MB).toFixed(0)} MB`);
  });
  for (const { pid } of workers) {
    const peakMb = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]) / 1024;
    console.log(
      `Worker: peak ${peakMb.toFixed(0)} MB resident, ${peakMb <= CAP_MB ? 'inside' : 'OVER'} its cap`,
    );
    if (peakMb > CAP_MB) process.exitCode = 1;
  }
} finally {
  await rig.close();
}
