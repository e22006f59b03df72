import type { TrainingBlock } from '@halfstep/features';
import { avalanche, emptyRows, entryOf, joinRows, rowOf, type SparseRows } from '@halfstep/kernel';
import { unpackRows, type BatchContext } from './batch-context.ts';
import { assemble } from './pairs/assemble.ts';
import { gatherPool } from './pairs/pool.ts';

/** Negatives below every source's top places say little, so one in `THINNING` is kept and weighs more. */
const [TOP_PLACES, THINNING] = [10, 4];

/** Labelled rows for a batch that carries `truth`, each user's held-out items, and their `truthWeights`. */
export function labelExamples(context: BatchContext): TrainingBlock {
  const { batch, blocks, candidates, eligible, plan } = context;
  const { negatives, positiveWeight, negativeWeight, seed } = plan.settings;
  const truth = unpackRows(blocks.batch, 'truth');
  const sampled = negatives === 'popular' ? popularRows(context, truth) : undefined;
  const pool = gatherPool(eligible.length, candidates, candidates, sampled ?? emptyRows(batch.users.length));
  const [labels, weights]: number[][] = [[], []];
  const chosen = Array.from(batch.users, (user, place) => {
    const wanted = sampled && new Set(rowOf(sampled, place));
    const salt = avalanche(user + avalanche(seed));
    const entries: number[] = [];
    for (let entry = pool.offsets[place]; entry < pool.offsets[place + 1]; entry++) {
      const item = pool.columns[entry];
      const taken = entryOf(truth, place, item);
      const standsFor = wanted || taken >= 0 || pool.places[entry] < TOP_PLACES ? 1 : THINNING;
      if (wanted ? !wanted.has(item) : (avalanche(salt ^ item) >>> 0) % standsFor !== 0) continue;
      entries.push(entry);
      labels.push(Number(taken >= 0));
      weights.push(
        taken >= 0 ? positiveWeight * blocks.batch.truthWeights[taken] : negativeWeight * standsFor,
      );
    }
    return entries;
  });
  return {
    ...assemble(context, pool, joinRows(chosen)),
    labels: new Uint8Array(labels),
    weights: new Float32Array(weights),
  };
}

/** Each user's held-out items, then `negativeRatio` times as many of the most popular that they never took. */
function popularRows(
  { batch, popularity, eligible, seen, plan }: BatchContext,
  truth: SparseRows,
): SparseRows {
  return joinRows(
    Array.from(batch.users, (_, user) => {
      const items = [...rowOf(truth, user)].filter((item) => eligible[item]);
      const length = items.length + Math.floor(plan.settings.negativeRatio * items.length);
      for (let place = 0; place < popularity.order.length && items.length < length; place++) {
        const item = popularity.order[place];
        if (eligible[item] && entryOf(seen, user, item) < 0 && entryOf(truth, user, item) < 0)
          items.push(item);
      }
      return items;
    }),
  );
}
