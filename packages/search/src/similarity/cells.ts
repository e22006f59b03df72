import type { Block, Column, Session } from '@halfstep/executor';
import {
  loadKernel,
  ownRows,
  selectDenseRows,
  transpose,
  type CandidateIndex,
  type SparseRows,
} from '@halfstep/kernel';
import { PagedMatrix } from '@halfstep/resources';
import { Candidates } from '../candidates.ts';
import { searchTop } from '../top-search.ts';
import { sampleOf } from './neighbours.ts';

/** Vectors grouped around centres, each group ready for the kernel's top-k. */
export interface Cells {
  readonly count: number;
  readonly centres: CandidateIndex;
  /** Every cell's index, in one block; `cellIndex` takes one out. */
  readonly members: Block;
}

interface Points {
  /** Each vector has length 1. */
  readonly vectors: Float32Array;
  readonly width: number;
  /** The rows to group. */
  readonly members: Int32Array;
}

const MIN_ROWS_A_CELL = 128;
const TRAINING_ROWS_A_CELL = 32;
const ROUNDS = 6;

/** Spherical k-means on a sample, into 4√n cells. With far fewer, each mixes groups, and neighbours scatter. */
export async function buildCells(points: Points, session?: Session): Promise<Cells> {
  const { vectors, width, members } = points;
  const kernel = loadKernel();
  const count = Math.ceil(Math.min(4 * Math.sqrt(members.length), members.length / MIN_ROWS_A_CELL));
  const sample = { ...points, members: sampleOf(members, count * TRAINING_ROWS_A_CELL) };
  const centres = selectDenseRows(vectors, width, sample.members.subarray(0, count));
  // On this thread: as tasks, every round would leave a copy of the sample in shared memory.
  for (let round = 0; round < ROUNDS; round++) moveCentres(centres, points, await group(sample, centres));

  const { offsets, columns } = await group(points, centres, session);
  const block: Record<string, Column> = {};
  for (let cell = 0; cell < count; cell++) {
    const rows = columns.subarray(offsets[cell], offsets[cell + 1]);
    const { order, norms, panels } = kernel.indexCandidates(selectDenseRows(vectors, width, rows), width);
    order.set(order.map((place) => rows[place]));
    Object.assign(block, { [`order${cell}`]: order, [`norms${cell}`]: norms, [`panels${cell}`]: panels });
  }
  return { count, centres: kernel.indexCandidates(centres, width), members: block };
}

export function cellIndex(members: Block, cell: number): CandidateIndex {
  const [order, norms, panels] = ['order', 'norms', 'panels'].map((name) => members[`${name}${cell}`]);
  return { order, norms, panels } as CandidateIndex;
}

/** For each centre, the rows to which it is the nearest. */
async function group(points: Points, centres: Float32Array, session?: Session): Promise<SparseRows> {
  const { vectors, width, members } = points;
  const candidates = new Candidates(PagedMatrix.of(centres, width));
  const nearest = new Int32Array(members.length);
  let done = 0;
  for await (const { rows } of searchTop(
    { vectors: PagedMatrix.of(vectors, width), queries: members, candidates, k: 1 },
    session,
  )) {
    nearest.set(rows, done);
    done += rows.length;
  }
  const places = transpose(ownRows(nearest), centres.length / width);
  return { offsets: places.offsets, columns: places.columns.map((place) => members[place]) };
}

/** A centre with no rows stays where it is. */
function moveCentres(
  centres: Float32Array,
  { vectors, width }: Points,
  { offsets, columns }: SparseRows,
): void {
  for (let cell = 0; cell + 1 < offsets.length; cell++) {
    const sum = new Float64Array(width);
    for (const row of columns.subarray(offsets[cell], offsets[cell + 1])) {
      for (let column = 0; column < width; column++) sum[column] += vectors[row * width + column];
    }
    const norm = Math.sqrt(sum.reduce((squares, value) => squares + value * value, 0));
    if (norm > 0)
      centres.set(
        sum.map((value) => value / norm),
        cell * width,
      );
  }
}
