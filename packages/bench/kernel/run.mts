// Gives an exact iteration's share of the machine's measured float32 peak: kernel stars|movies RANK…
import { alsSchema, resolveParams, Trainer } from '../../als/src/index.ts';
import { loadEncodedInteractions, sortRatings } from '../../interactions/src/index.ts';
import { countItems } from '../../model/src/index.ts';
import { machineCores } from '../../resources/src/index.ts';
import { withSession } from '../../sdk/src/master.ts';
import { activeKernel } from '../../sdk/src/version.ts';
import { Workspace } from '../../tables/src/index.ts';
import { machinePeak } from '../harness/machine-peak.mts';
import { median, workloadFile } from '../harness/processes.mts';

/** What a row of n entries needs by the cheaper of the two exact methods, with its part of the Gram matrix. */
function flopsOf(n: number, rank: number): number {
  const primal = n * rank ** 2 + rank ** 3 / 3 + 2 * n * rank + 2 * rank ** 2;
  const dual = n ** 2 * rank + n ** 3 / 3 + 4 * n * rank + 2 * rank ** 2;
  return Math.min(primal, dual) + rank ** 2;
}

const [workload, ...ranks] = process.argv.slice(2);
const { encoded } = await Workspace.use({}, (workspace) =>
  loadEncodedInteractions(workspace, { source: workloadFile(workload) }),
);
const paramsAt = (rank: number): ReturnType<typeof resolveParams> =>
  resolveParams(alsSchema.parse({ implicitPrefs: true, rank, maxIter: 4 }), {
    rowCount: encoded.user.length,
    hasRating: true,
  });
const matrix = await sortRatings(encoded, { duplicates: 'sum' });
const lengths = [...matrix.rows.lengths(), ...countItems(matrix.rows, matrix.items.size)];

const peak = await machinePeak();
console.log(`${machineCores()} cores, ${activeKernel()}, peak ${peak.toFixed(0)} GFLOP/s`);
await withSession('local[*]', { name: 'benchmark' }, async (session) => {
  const trainer = new Trainer(session, matrix, paramsAt(1));
  for (const rank of ranks.map(Number)) {
    const seconds = median(
      (await trainer.fit(paramsAt(rank))).iterations.slice(1).map((each) => each.seconds),
    );
    const rate = lengths.reduce((sum, n) => sum + flopsOf(n, rank), 0) / seconds / 1e9;
    console.log(
      `rank ${rank}: ${seconds.toFixed(3)} s an iteration, ${rate.toFixed(0)} GFLOP/s, ${((100 * rate) / peak).toFixed(0)}% of the peak`,
    );
  }
});
