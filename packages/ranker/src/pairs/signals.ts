import { ownRows, rowOf } from '@halfstep/kernel';
import type { TermCounts } from '@halfstep/search';
import type { BatchContext } from '../batch-context.ts';
import { columnMatches, meaningMatches, wordMatches, type MeaningBlock, type WordBlock } from './matches.ts';
import { logRanks, presence, zScores } from './normalise.ts';
import type { Pool } from './pool.ts';

/** One feature of a pair: its value for each entry of a pool. Those of one subject are explained as one term. */
export type Signal = readonly [name: string, values: Float32Array, subject?: string];

const [HISTORY_LENGTH, USUAL_POPULARITY] = ['history length', "popularity of the user's items"];
/** These are the same for all of a user's items. */
export const USER_SIGNALS = [HISTORY_LENGTH, USUAL_POPULARITY];

/** Centres the logarithm of a history's length, so that the other weights are those of a usual user. */
const USUAL_HISTORY = 30;

/** Every feature that depends on both the user and the item, or on their rows. */
export function pairSignals(context: BatchContext, pool: Pool): Signal[] {
  const { liked } = context.batch;
  const length = perUser(pool, (user) => Math.log((rowOf(liked, user).length + 1) / USUAL_HISTORY));
  const byLength = (values: Float32Array): Float32Array => values.map((value, at) => value * length[at]);
  const ofSources = context.searches.flatMap((search, source): Signal[] => {
    const name = context.plan.sources[source];
    const scores = search.score(pool);
    const z = zScores(scores, pool);
    return [
      [`${name} score`, z, name],
      [`${name} log rank`, logRanks(scores, pool), name],
      [`${name} proposed`, presence(scores, context.candidates.tops[source].rows, pool), name],
      [`${name} score × history length`, byLength(z), name],
    ];
  });
  return [
    ...ofSources,
    [HISTORY_LENGTH, length] as Signal,
    ...popularitySignals(context, pool),
    ...textSignals(context, pool),
  ];
}

function popularitySignals({ popularity: { scores }, batch }: BatchContext, pool: Pool): Signal[] {
  const own = new Float32Array(pool.columns.length).map((_, entry) => scores[pool.columns[entry]]);
  const usual = perUser(pool, (user) => {
    const items = rowOf(batch.liked, user);
    return items.reduce((sum, item) => sum + scores[item], 0) / (items.length || 1);
  });
  return [
    ['log popularity', own, 'popularity'],
    ['item has no rows', own.map((value) => Number(value === 0))],
    [USUAL_POPULARITY, usual],
    ["popularity unlike the user's items", own.map((value, entry) => Math.abs(value - usual[entry]))],
  ];
}

function textSignals({ blocks, batch, plan, profileRows, popularity }: BatchContext, pool: Pool): Signal[] {
  const signals: Signal[] = [];
  const add = (name: string, values: Float32Array): unknown => signals.push([name, zScores(values, pool)]);
  if (blocks.matches) {
    columnMatches(blocks.matches as TermCounts, batch.recent, pool).forEach(([mean, latest], field) => {
      const name = `items.${plan.layout.content[field]}`;
      const subject = `${name} matches history`;
      signals.push([subject, zScores(mean, pool)]);
      signals.push([`${name} log rank of match`, logRanks(mean, pool), subject]);
      if (plan.layout.hasTime) signals.push([`${name} matches lately`, latest, subject]);
    });
  }
  const ownText = profileRows.map((row) => popularity.scores.length + row);
  if (blocks.words) add("words match the user's", wordMatches(blocks.words as WordBlock, ownText, pool));
  if (blocks.meanings) {
    const meanings = blocks.meanings as MeaningBlock;
    add('meaning matches history', meaningMatches(meanings, batch.recent, pool));
    if (blocks.words) add("meaning matches the user's", meaningMatches(meanings, ownRows(ownText), pool));
  }
  return signals;
}

function perUser({ offsets, columns }: Pool, valueOf: (user: number) => number): Float32Array {
  const values = new Float32Array(columns.length);
  for (let user = 0; user + 1 < offsets.length; user++)
    values.fill(valueOf(user), offsets[user], offsets[user + 1]);
  return values;
}
