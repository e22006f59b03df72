import { firstAbove } from '@halfstep/kernel';
import type { Pool } from './pool.ts';

/** Z-scores are clipped here. The only item with a score would otherwise get √(number of candidates). */
const MAX_DISTANCE = 10;

/** Each score as standard deviations from the mean of its user's candidates. */
export function zScores(scores: Float32Array, { offsets, candidateEnds }: Pool): Float32Array {
  const result = new Float32Array(scores.length);
  candidateEnds.forEach((end, user) => {
    const start = offsets[user];
    let [mean, variance] = [0, 0];
    for (let entry = start; entry < end; entry++) mean += scores[entry];
    mean /= end - start;
    for (let entry = start; entry < end; entry++) variance += (scores[entry] - mean) ** 2;
    if (!(variance > 0)) return;
    const scale = Math.sqrt((end - start) / variance);
    for (let entry = start; entry < offsets[user + 1]; entry++)
      result[entry] = Math.max(Math.min((scores[entry] - mean) * scale, MAX_DISTANCE), -MAX_DISTANCE);
  });
  return result;
}

/** ln(1 + the number of its user's candidates that score at least as much). Equal scores share the last place. */
export function logRanks(scores: Float32Array, { offsets, candidateEnds }: Pool): Float32Array {
  const result = new Float32Array(scores.length);
  const negated = new Float32Array(scores.length);
  for (let entry = 0; entry < scores.length; entry++) negated[entry] = -scores[entry];
  candidateEnds.forEach((end, user) => {
    const sorted = negated.subarray(offsets[user], end).sort();
    for (let entry = offsets[user]; entry < offsets[user + 1]; entry++)
      result[entry] = Math.log1p(firstAbove(sorted, -scores[entry]));
  });
  return result;
}

/** 1 where the source proposed the item, or scores it above the last that it proposed. */
export function presence(scores: Float32Array, proposed: Int32Array, pool: Pool): Float32Array {
  const result = new Float32Array(scores.length);
  const k = proposed.length / pool.candidateEnds.length;
  pool.candidateEnds.forEach((end, user) => {
    const own = new Set(proposed.subarray(user * k, (user + 1) * k));
    let least = Infinity;
    for (let entry = pool.offsets[user]; entry < end; entry++) {
      if (!own.has(pool.columns[entry])) continue;
      result[entry] = 1;
      least = Math.min(least, scores[entry]);
    }
    for (let entry = end; entry < pool.offsets[user + 1]; entry++)
      result[entry] = Number(scores[entry] > least);
  });
  return result;
}
