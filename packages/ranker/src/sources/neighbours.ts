import { invert, ownRows, topAsRows, weightedRows, type WeightedRows } from '@halfstep/features';
import { loadKernel, type SparseRows } from '@halfstep/kernel';
import { columnCounts } from '../rows.ts';
import type { RankerSettings } from '../settings.ts';
import type { CandidateSource, UserBatch } from './source.ts';

/**
 * A walk from a user's items i, to the other users v who took them, to those users' items j. With n for the
 * number of rows that each has, j scores Σᵥ (Σᵢ nᵢ^−from · nᵥ^−via)^sharpness · nⱼ^−to.
 */
interface Walk {
  readonly name: string;
  readonly from: number;
  readonly via: number;
  readonly to: number;
  readonly sharpness: number;
  start(batch: UserBatch): SparseRows;
  /** Only so many of the users v are followed, which bounds the cost of a long history. */
  breadth(settings: RankerSettings): number;
}

type Steps = Record<`${'item' | 'user'}${'Offsets' | 'Columns'}`, Int32Array> &
  Record<'itemValues' | 'userValues', Float32Array>;

function walkSource(walk: Walk): CandidateSource<Steps> {
  return {
    name: walk.name,
    fit({ liked, items }) {
      const { offsets, columns } = liked;
      const counts = columnCounts(liked, items.size);
      const [leaving, arriving] = [walk.from, walk.to].map((power) => counts.map((count) => count ** -power));
      const [first, second] = [new Float32Array(columns.length), new Float32Array(columns.length)];
      for (let user = 0; user + 1 < offsets.length; user++) {
        const passing = (offsets[user + 1] - offsets[user]) ** -walk.via;
        for (let entry = offsets[user]; entry < offsets[user + 1]; entry++) {
          first[entry] = leaving[columns[entry]] * passing;
          second[entry] = arriving[columns[entry]];
        }
      }
      const byItem = invert(weightedRows(liked, items.size, first));
      return {
        ...{ itemOffsets: byItem.offsets, itemColumns: byItem.columns, itemValues: byItem.values },
        ...{ userOffsets: offsets, userColumns: columns, userValues: second },
      };
    },
    open(steps, batch, settings) {
      const [userCount, itemCount] = [steps.userOffsets.length - 1, steps.itemOffsets.length - 1];
      const stepFrom = (side: 'item' | 'user', width: number): WeightedRows =>
        weightedRows(
          { offsets: steps[`${side}Offsets`], columns: steps[`${side}Columns`] },
          width,
          steps[`${side}Values`],
        );
      const kernel = loadKernel();
      const breadth = Math.min(walk.breadth(settings), userCount);
      const near = kernel.sparseTopK({
        queries: weightedRows(walk.start(batch), itemCount),
        index: stepFrom('item', userCount),
        k: breadth,
        exclude: batch.users.includes(-1) ? undefined : ownRows(batch.users),
      });
      const scores = near.scores.map((score) => score ** walk.sharpness);
      const search = {
        queries: topAsRows({ rows: near.rows, scores }, breadth, userCount),
        index: stepFrom('user', itemCount),
      };
      return {
        top: (wanted) => kernel.sparseTopK({ ...search, ...wanted }),
        score: (extra) => kernel.sparseTopK({ ...search, k: 0, extra }).extraScores,
      };
    },
  };
}

/** Items taken together with the user's recent ones: a sum of cosines, in which a heavy user counts less. */
export const cooccurrenceSource = walkSource({
  name: 'cooccurrence',
  from: 0.5,
  via: 0.5,
  to: 0.5,
  sharpness: 1,
  start: ({ recent }) => recent,
  breadth: () => 300,
});

/** What was taken by the users whose histories are nearest by cosine. */
export const similarUsersSource = walkSource({
  name: 'similarUsers',
  from: 0,
  via: 0.5,
  to: 0,
  sharpness: 2,
  start: ({ liked }) => liked,
  breadth: ({ neighbours }) => neighbours,
});
