import { InputError, quoteValue } from '@halfstep/errors';
import type { Block } from '@halfstep/executor';
import { entryOf } from '@halfstep/kernel';
import type { SourceSearch } from './source.ts';

const COLUMN_TYPES = [Int32Array, Float32Array, Float64Array, Uint8Array];

function fault(name: string, problem: string): InputError {
  return new InputError('BAD_SOURCE', `The source ${quoteValue(name)} ${problem}`);
}

export function checkState(name: string, state: Block): Block {
  const isColumn = (value: unknown): boolean => COLUMN_TYPES.some((type) => value instanceof type);
  if (state && typeof state === 'object' && Object.values(state).every(isColumn)) return state;
  throw fault(
    name,
    'must return from fit an object whose values are each an Int32Array, Float32Array, Float64Array or Uint8Array.',
  );
}

/** Holds a library user's source to the contract, so that its faults are named and never reach a list. */
export function checked(name: string, search: SourceSearch): SourceSearch {
  const refuse = (problem: string): InputError => fault(name, problem);
  if (typeof search?.top !== 'function' || typeof search.score !== 'function')
    throw refuse('must return { top, score }, two functions, from open.');
  const checkScores = (scores: Float32Array, length: number, place: string): Float32Array => {
    if (scores instanceof Float32Array && scores.length === length && scores.every(Number.isFinite))
      return scores;
    throw refuse(`must give a Float32Array of ${length} finite scores ${place}.`);
  };
  return {
    top(wanted) {
      const { k, exclude, allowed } = wanted;
      const top = search.top(wanted);
      const userCount = exclude.offsets.length - 1;
      const places = k * userCount;
      if (!(top?.rows instanceof Int32Array) || top.rows.length !== places)
        throw refuse(
          `must return { rows, scores } from top: an Int32Array of item rows and a Float32Array, each with k places for every user (here ${k} × ${userCount}). Put -1 in the rows that it cannot fill.`,
        );
      checkScores(top.scores, places, 'in the { rows, scores } of top, one for each of the rows');
      top.rows.forEach((item, place) => {
        if (item !== -1 && (allowed[item] !== 1 || entryOf(exclude, Math.floor(place / k), item) >= 0))
          throw refuse(
            `proposed the item row ${item}, which is excluded or not allowed. Leave such items out.`,
          );
      });
      return top;
    },
    score: (candidates) =>
      checkScores(
        search.score(candidates),
        candidates.columns.length,
        'from score, one for each of candidates.columns',
      ),
  };
}
