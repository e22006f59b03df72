import {
  accumulate,
  columnCounts,
  loadKernel,
  offsetsOf,
  ownRows,
  transpose,
  withOnes,
  type SparseRows,
  type TopK,
} from '@halfstep/kernel';
import { sharedArray } from '@halfstep/resources';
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
      const [first, second] = [new Float32Array(columns.length), sharedArray(Float32Array, columns.length)];
      for (let user = 0; user + 1 < offsets.length; user++) {
        const passing = (offsets[user + 1] - offsets[user]) ** -walk.via;
        for (let entry = offsets[user]; entry < offsets[user + 1]; entry++) {
          first[entry] = leaving[columns[entry]] * passing;
          second[entry] = arriving[columns[entry]];
        }
      }
      const byItem = transpose({ offsets, columns, values: first }, items.size, {
        offsets: offsetsOf(columns, items.size),
        columns: sharedArray(Int32Array, columns.length),
        values: sharedArray(Float32Array, columns.length),
      });
      return {
        ...{ itemOffsets: byItem.offsets, itemColumns: byItem.columns, itemValues: byItem.values },
        ...{ userOffsets: offsets, userColumns: columns, userValues: second },
      };
    },
    open(steps, batch, settings) {
      const [userCount, itemCount] = [steps.userOffsets.length - 1, steps.itemOffsets.length - 1];
      const stepFrom = (side: 'item' | 'user'): Required<SparseRows> => ({
        offsets: steps[`${side}Offsets`],
        columns: steps[`${side}Columns`],
        values: steps[`${side}Values`],
      });
      const kernel = loadKernel();
      const breadth = Math.min(walk.breadth(settings), userCount);
      const near = kernel.sparseTopK({
        queries: withOnes(walk.start(batch)),
        index: stepFrom('item'),
        width: userCount,
        k: breadth,
        exclude: batch.users.includes(-1) ? undefined : ownRows(batch.users),
      });
      const scores = near.scores.map((score) => score ** walk.sharpness);
      const search = {
        queries: topAsRows({ rows: near.rows, scores }, breadth),
        index: stepFrom('user'),
        width: itemCount,
      };
      return {
        top: (wanted) => kernel.sparseTopK({ ...search, ...wanted }),
        score: (extra) => kernel.sparseTopK({ ...search, k: 0, extra }).extraScores,
      };
    },
  };
}

/** The filled places of one search, as the queries of the next. */
function topAsRows({ rows, scores }: TopK, k: number): Required<SparseRows> {
  const offsets = new Int32Array(rows.length / k + 1);
  for (let place = 0; place < rows.length; place++)
    offsets[Math.floor(place / k) + 1] += Number(rows[place] >= 0);
  const isFilled = (_: number, place: number): boolean => rows[place] >= 0;
  return { offsets: accumulate(offsets), columns: rows.filter(isFilled), values: scores.filter(isFilled) };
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
