// Times 1-core workers against as many local threads, and counts the bytes that they move.
// Usage: cluster/speed stars|movies RANK [WORKERS]
import { alsSchema, resolveParams, Trainer } from '../../als/src/index.ts';
import { Rig } from '../../cli/test/cluster-rig.ts';
import { loadEncodedInteractions, sortRatings } from '../../interactions/src/index.ts';
import { withExecutor } from '../../sdk/src/master.ts';
import { activeKernel } from '../../sdk/src/version.ts';
import { Workspace } from '../../tables/src/index.ts';
import { median, workloadFile } from '../harness/processes.mts';
import { WatchedSession } from './watched-session.mts';

const [workload, rank, workers = '2'] = process.argv.slice(2);
const [ROUNDS, ITERATIONS, WARM_UP] = [2, 4, 1];
const megabytes = (bytes: number): string => (bytes / 2 ** 20).toFixed(1);

const workspace = await Workspace.open({});
const { encoded } = await loadEncodedInteractions(workspace, { source: workloadFile(workload) });
await workspace.close();
// One more iteration is run than counts, since nothing is fetched ahead during the last, which flatters it.
const settings = {
  implicitPrefs: true,
  rank: Number(rank),
  alpha: 40,
  regParam: 0.5,
  maxIter: ITERATIONS + 1,
};
const params = resolveParams(alsSchema.parse(settings), { rowCount: encoded.user.length, hasRating: true });
const matrix = await sortRatings(encoded, params);

const rig = await Rig.start();
try {
  await Promise.all(Array.from({ length: Number(workers) }, () => rig.addWorker('2g')));
  await withExecutor(`local[${workers}]`, (local) =>
    withExecutor(rig.redis.url, async (cluster) => {
      const watched = new WatchedSession();
      const sessions = [
        await local.executor.open({ name: 'benchmark' }),
        await watched.open(cluster.executor),
      ];
      const trainers = sessions.map((session) => new Trainer(session, matrix, params));
      const seconds: number[][] = [[], []];
      const counters: number[][] = [];
      const count = (): number[] =>
        ['total_net_input_bytes', 'total_net_output_bytes', 'used_cpu_sys', 'used_cpu_user'].map((name) =>
          rig.statistic(name),
        );
      // The two take turns, so that a change in the machine's load meets both.
      for (let round = 0; round < ROUNDS; round++) {
        watched.reports.length = counters.length = 0;
        const models = [];
        for (const [side, trainer] of trainers.entries()) {
          const { model, iterations } = await trainer.fit(params, {
            onEvent: (event) => side === 1 && event.type === 'iteration' && counters.push(count()),
          });
          seconds[side].push(...iterations.slice(WARM_UP, ITERATIONS).map((iteration) => iteration.seconds));
          models.push(Buffer.from(model.users.factors.slice(0, matrix.users.size).slice().buffer));
        }
        if (!models[0].equals(models[1])) throw new Error('The two models differ.');
      }

      const measured = Array.from({ length: ITERATIONS - WARM_UP }, (_, index) => WARM_UP + 1 + index);
      const mean = (of: (iteration: number) => number): number =>
        measured.reduce((sum, iteration) => sum + of(iteration), 0) / measured.length;
      const redis = (index: number): number =>
        mean((iteration) => counters[iteration - 1][index] - counters[iteration - 2][index]);
      const tasks = (key: 'fetchSeconds' | 'solveSeconds' | 'storeSeconds'): string =>
        mean((iteration) => watched.of(iteration).reduce((sum, report) => sum + report[key], 0)).toFixed(3);
      const peak = rig.statistic('used_memory_peak');
      const least = Object.fromEntries(
        await Promise.all(
          measured.map(async (iteration) => [iteration, await watched.leastBytes(iteration)]),
        ),
      );
      const [here, there] = seconds.map(median);
      console.log(
        `${matrix.rows.entryCount} ratings, ${matrix.users.size} users, ${matrix.items.size} items, rank ${rank}, ${params.numUserBlocks} blocks a side, ${activeKernel()}`,
      );
      console.log(
        `Seconds an iteration: local ${here.toFixed(3)}, cluster ${there.toFixed(3)}, ratio ${(there / here).toFixed(2)}`,
      );
      console.log(
        `MB into Redis: ${megabytes(redis(0))}, least possible ${megabytes(mean((iteration) => least[iteration].stored))}`,
      );
      console.log(
        `MB out of Redis: ${megabytes(redis(1))}, least possible ${megabytes(mean((iteration) => least[iteration].fetched))}`,
      );
      console.log(
        `Redis: ${(redis(2) + redis(3)).toFixed(3)} CPU seconds an iteration, peak ${megabytes(peak)} MB`,
      );
      console.log(
        `Seconds over all tasks: fetch ${tasks('fetchSeconds')}, solve ${tasks('solveSeconds')}, store ${tasks('storeSeconds')}`,
      );
      await Promise.all(sessions.map((session) => session.close()));
    }),
  );
} finally {
  await rig.close();
}
