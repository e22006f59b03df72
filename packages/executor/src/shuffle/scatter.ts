import { accumulate, allRows, bitsOf, firstAbove, rowLengths } from '@halfstep/kernel';
import { copyBytes, typeOfArray } from '@halfstep/resources';
import { mapValues } from '../blocks.ts';
import type { Block, Column, TaskHandler, TaskInput } from '../contracts.ts';

/** Rows as columns of one length. They are sent on by the Int32 column `key`. */
export type KeyedRows = Block & { readonly key: Int32Array };

/** Keys are looked up in a table of this many bits, and then by a short search. */
const TABLE_BITS = 12;

/** What `scatter` takes for each row beside its input: its place, a copy in order, and the stored piece. */
export function scatterBytes(rowBytes: number): number {
  return 4 + 2 * rowBytes;
}

/**
 * Stores the rows whose keys are from `bounds[g]` up to `bounds[g + 1]` as the output named `g`, in their order.
 * A group with no rows gets no block. The result has each group's number of rows.
 */
export function scatter(rows: KeyedRows, bounds: readonly number[], { outputs, borrow }: TaskInput): Block {
  const places = borrow(Int32Array, rows.key.length);
  const starts = findGroups(rows.key, Int32Array.from(bounds), places);
  takePlaces(places, starts.slice());
  const moved = mapValues(rows, (column) => {
    const to = borrow(typeOfArray(column), column.length);
    if (column instanceof Float64Array) moveDoubles(column, places, to as Float64Array);
    else moveWords(asWords(column), places, asWords(to));
    return to;
  });
  for (let group = 0; group + 1 < starts.length; group++) {
    if (starts[group + 1] > starts[group])
      outputs[group] = mapValues(moved, (column) => column.subarray(starts[group], starts[group + 1]));
  }
  return { rows: rowLengths(starts) };
}

/** The rows of the blocks `piece0`, `piece1` and so on, end to end. */
export function joinPieces({ blocks, borrow }: TaskInput): KeyedRows {
  const pieces: Block[] = [];
  while (`piece${pieces.length}` in blocks) pieces.push(blocks[`piece${pieces.length}`]);
  if (pieces.length <= 1) return (pieces[0] ?? { key: new Int32Array(0) }) as KeyedRows;
  const count = pieces.reduce((sum, { key }) => sum + key.length, 0);
  return mapValues(pieces[0], (column, name) => {
    const whole = borrow(typeOfArray(column), count);
    let end = whole.byteOffset;
    for (const piece of pieces) {
      copyBytes(piece[name], whole.buffer, end);
      end += piece[name].byteLength;
    }
    return whole;
  }) as KeyedRows;
}

// Each pass over the rows has a function of its own, so that V8 compiles it once and keeps it.

/** Writes each row's group, and gives where each group starts. */
function findGroups(keys: Int32Array, bounds: Int32Array, groups: Int32Array): Int32Array {
  const first = bounds[0];
  const shift = Math.max(bitsOf(bounds[bounds.length - 1] - first) - TABLE_BITS, 0);
  const table = allRows(2 ** TABLE_BITS).map((bin) => firstAbove(bounds, first + bin * 2 ** shift) - 1);
  const starts = new Int32Array(bounds.length);
  for (let row = 0; row < keys.length; row++) {
    let group = table[(keys[row] - first) >> shift];
    while (keys[row] >= bounds[group + 1]) group++;
    groups[row] = group;
    starts[group + 1]++;
  }
  return accumulate(starts);
}

function takePlaces(groups: Int32Array, next: Int32Array): void {
  for (let row = 0; row < groups.length; row++) groups[row] = next[groups[row]]++;
}

function moveWords(from: Int32Array, places: Int32Array, to: Int32Array): void {
  for (let row = 0; row < from.length; row++) to[places[row]] = from[row];
}

function moveDoubles(from: Float64Array, places: Int32Array, to: Float64Array): void {
  for (let row = 0; row < from.length; row++) to[places[row]] = from[row];
}

function asWords({ buffer, byteOffset, length }: Column): Int32Array {
  return new Int32Array(buffer, byteOffset, length);
}

export const shuffleTasks = {
  'shuffle.scatter': (input) => scatter(joinPieces(input), (input.params as ScatterParams).bounds, input),
} satisfies Record<string, TaskHandler>;

export interface ScatterParams {
  readonly bounds: readonly number[];
}
