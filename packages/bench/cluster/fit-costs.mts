import { alsSchema, resolveParams, Trainer } from '../../als/src/index.ts';
import { loadEncodedInteractions, sortRatings } from '../../interactions/src/index.ts';
import { withSession } from '../../sdk/src/master.ts';
import { Workspace } from '../../tables/src/index.ts';
import { median } from '../harness/processes.mts';
import type { FitCosts } from './cost-model.mts';

const ITERATIONS = 6;

/** What the cost model needs to know of a file, from an implicit fit on two threads of this machine. */
export async function measureCosts(
  file: string,
  rank: number,
  blocks: number,
): Promise<FitCosts & { ratings: number }> {
  const workspace = await Workspace.open({});
  const { encoded } = await loadEncodedInteractions(workspace, { source: file });
  await workspace.close();
  const settings = { implicitPrefs: true, rank, alpha: 40, maxIter: ITERATIONS, numBlocks: blocks };
  const params = resolveParams(alsSchema.parse(settings), { rowCount: encoded.user.length, hasRating: true });
  const matrix = await sortRatings(encoded, params);
  const seconds = new Map<string, number>();
  await withSession(
    'local[2]',
    {
      name: 'costs',
      onEvent: (event) =>
        event.type === 'task' &&
        seconds.set(event.stage, (seconds.get(event.stage) ?? 0) + event.solveSeconds),
    },
    (session) => new Trainer(session, matrix, params).fit(params),
  );

  const itemLengths = new Int32Array(matrix.items.size);
  for (const items of matrix.rows.columns.slices()) for (const item of items) itemLengths[item]++;
  const sides = Object.entries({ users: matrix.rows.lengths(), items: itemLengths }).map(([side, each]) => {
    const lengths = new Map<number, number>();
    for (const length of each) lengths.set(length, (lengths.get(length) ?? 0) + 1);
    const steady = Array.from(
      { length: ITERATIONS - 1 },
      (_, index) => seconds.get(`${side} ${index + 2}`) ?? NaN,
    );
    return { solveSeconds: median(steady), rows: each.length, lengths };
  });
  return { sides, rank, blocks, ratings: matrix.rows.entryCount };
}
