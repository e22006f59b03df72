import { InputError, quoteValue } from '@halfstep/errors';
import { entryOf } from '../rows.ts';
import type { SourceSearch } from './source.ts';

/** Holds a library user's source to the contract, so that its faults are named and never reach a list. */
export function checked(name: string, search: SourceSearch): SourceSearch {
  const refuse = (problem: string): InputError =>
    new InputError('BAD_SOURCE', `The source ${quoteValue(name)} ${problem}`);
  const checkScores = (scores: Float32Array, length: number, method: string): Float32Array => {
    if (scores instanceof Float32Array && scores.length === length && scores.every(Number.isFinite))
      return scores;
    throw refuse(`must give a Float32Array of ${length} finite scores from ${method}.`);
  };
  return {
    top(wanted) {
      const { k, exclude, allowed } = wanted;
      const top = search.top(wanted);
      const places = k * (exclude.offsets.length - 1);
      if (!(top.rows instanceof Int32Array) || top.rows.length !== places)
        throw refuse(
          `must give an Int32Array of ${places} rows from top: ${k} for each user, −1 where unfilled.`,
        );
      checkScores(top.scores, places, 'top');
      top.rows.forEach((item, place) => {
        if (item !== -1 && (allowed[item] !== 1 || entryOf(exclude, Math.floor(place / k), item) >= 0))
          throw refuse(
            `proposed the item row ${item}, which is excluded or not allowed. Leave such items out.`,
          );
      });
      return top;
    },
    score: (candidates) => checkScores(search.score(candidates), candidates.columns.length, 'score'),
  };
}
