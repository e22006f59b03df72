import type { FeatureBlock } from '@halfstep/features';
import { rowOf, type SparseRows } from '@halfstep/kernel';
import type { BatchContext } from '../batch-context.ts';
import type { Layout } from '../plan.ts';
import type { ProfileBlock, ProfileLayout } from '../profiles/encoder.ts';
import type { Pool } from './pool.ts';
import { pairSignals, USER_SIGNALS } from './signals.ts';

export interface FeatureNames {
  readonly dense: readonly string[];
  readonly sparse: readonly string[];
}

/** In the order in which `assemble` lays the features out. */
export function featureNames(signals: readonly string[], { users, items }: Layout): FeatureNames {
  const crosses = users.crossed.flatMap((user) =>
    items.crossed.map((item) => `${users.sparse[user]} × ${items.sparse[item]}`),
  );
  return {
    dense: [...signals, ...items.dense, ...users.dense],
    sparse: [...items.sparse, ...users.sparse, ...crosses],
  };
}

/** The names of the features that are the same for all of a user's items, and so explain no pick. */
export function userFeatures({ users }: Layout): Set<string> {
  return new Set([...USER_SIGNALS, ...users.dense, ...users.sparse]);
}

/**
 * A row of features for each chosen entry of the pool. What is known of the user alone cannot change their order,
 * so their flags and categories are also paired with the item's categories.
 */
export function assemble(context: BatchContext, pool: Pool, chosen: SparseRows): FeatureBlock {
  const { layout } = context.plan;
  const [users, items] = [context.blocks.users, context.blocks.items] as ProfileBlock[];
  const signals = pairSignals(context, pool).map(([, values]) => values);
  const [userWidth, itemWidth] = [layout.users.dense.length, layout.items.dense.length];
  const [userCrosses, itemCrosses] = [crossPlaces(layout.users), crossPlaces(layout.items)];
  const firstOfUsers = layout.items.sparse.length;
  const firstCross = firstOfUsers + layout.users.sparse.length;

  const dense = new Float32Array(chosen.columns.length * (signals.length + itemWidth + userWidth));
  const offsets = new Int32Array(chosen.columns.length + 1);
  const [columns, values]: number[][] = [[], []];
  let to = 0;
  context.profileRows.forEach((user, place) => {
    const crossStarts = Array.from(rowOf(users, user), (column) => userCrosses[column])
      .filter((cross) => cross >= 0)
      .map((cross) => firstCross + cross * layout.items.crossed.length);
    for (let row = chosen.offsets[place]; row < chosen.offsets[place + 1]; row++) {
      const pair = chosen.columns[row];
      const item = pool.columns[pair];
      for (let signal = 0; signal < signals.length; signal++) dense[to++] = signals[signal][pair];
      for (let at = 0; at < itemWidth; at++) dense[to++] = items.dense[item * itemWidth + at];
      for (let at = 0; at < userWidth; at++) dense[to++] = users.dense[user * userWidth + at];
      for (let entry = items.offsets[item]; entry < items.offsets[item + 1]; entry++) {
        columns.push(items.columns[entry]);
        values.push(items.values[entry]);
        const cross = itemCrosses[items.columns[entry]];
        if (cross < 0) continue;
        for (const start of crossStarts) {
          columns.push(start + cross);
          values.push(1);
        }
      }
      for (let entry = users.offsets[user]; entry < users.offsets[user + 1]; entry++) {
        columns.push(firstOfUsers + users.columns[entry]);
        values.push(users.values[entry]);
      }
      offsets[row + 1] = columns.length;
    }
  });
  return { dense, offsets, columns: new Int32Array(columns), values: new Float32Array(values) };
}

/** For each sparse feature, its place among the crossed ones, or −1. */
function crossPlaces({ sparse, crossed }: ProfileLayout): Int32Array {
  const places = new Int32Array(sparse.length).fill(-1);
  crossed.forEach((feature, place) => (places[feature] = place));
  return places;
}
