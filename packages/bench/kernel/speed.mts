// Times implicit iterations with every rating 1, and the top 30 for every user, on two threads.
// Usage: speed.mts FILE RANK[:SOLVER]...
import {
  allRows,
  alsSchema,
  buildRatingMatrix,
  recommendRows,
  resolveParams,
  Trainer,
} from '../../als/src/index.ts';
import { loadEncodedInteractions, Workspace } from '../../data/src/index.ts';
import { activeKernel, withExecutor } from '../../sdk/src/internal.ts';

const [source, ...cases] = process.argv.slice(2);
const workspace = await Workspace.open({});
const { encoded } = await loadEncodedInteractions(workspace, { source });
await workspace.close();
encoded.rating.fill(1);
const size = { rowCount: encoded.user.length, hasRating: true };
const defaults = resolveParams(
  alsSchema.parse({ implicitPrefs: true, alpha: 40, regParam: 0.5, maxIter: 4 }),
  size,
);
const matrix = buildRatingMatrix(encoded, defaults.duplicates);

await withExecutor('local[2]', async ({ executor }) => {
  const session = await executor.open({ name: 'benchmark' });
  const trainer = new Trainer(session, matrix, defaults);
  for (const [index, name] of cases.entries()) {
    const [rank, solver] = name.split(':');
    const settings = alsSchema.parse({ ...defaults, rank: Number(rank), solver });
    const { model, iterations } = await trainer.fit(resolveParams(settings, size));
    // The first iteration also starts the threads and touches the memory.
    const [, median] = iterations
      .slice(1)
      .map(({ seconds }) => seconds)
      .sort((a, b) => a - b);
    console.log(`${activeKernel()}, rank ${name}: ${median.toFixed(3)} s an iteration`);
    if (index > 0) continue;

    const start = performance.now();
    let users = 0;
    for await (const { queries } of recommendRows(model, 'users', allRows(matrix.users.size), 30, {
      session,
    })) {
      users += queries.length;
    }
    console.log(
      `Top 30 for ${users} users, index included: ${((performance.now() - start) / 1000).toFixed(2)} s`,
    );
  }
  await session.close();
});
