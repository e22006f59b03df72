import { allRows, bothMasks, ownRows, type TopBatch } from '@halfstep/kernel';
import { MB, memoryBudget, PagedArray, PagedMatrix } from '@halfstep/resources';
import { Candidates } from '../candidates.ts';
import { searchTop } from '../top-search.ts';
import { searchCells } from './cell-search.ts';
import { buildCells } from './cells.ts';
import type { Neighbourhood, NeighbourSearch, Shortcut } from './neighbours.ts';

/** With fewer rows than this, an exact search of all takes about as long as clustering them. */
const MIN_CLUSTERED_ROWS = 10_000;
/** Besides its products, searching a cell costs a query about as much as this many multiply-adds. */
const PROBE_WORK = 40_000;
const MAX_WORK_SHARE = 1 / 2;

/** Dense vectors. One of length 0 has no direction, so it has no neighbours and is nobody's. */
export class DenseNeighbours implements Neighbourhood {
  readonly #vectors: PagedMatrix;
  readonly #hasDirection: Uint8Array;
  #index: Candidates | undefined;

  /** The first `width` values of each row count. Rows are scaled to length 1 as they are read. */
  constructor(given: PagedMatrix, width: number) {
    const scales = scalesOf(given, width);
    const read = (start: number, into: Float32Array): void => {
      const [first, count] = [start / width, into.length / width];
      const values = given.slice(first, first + count);
      for (let row = 0; row < count; row++) {
        const scale = scales[first + row];
        for (let column = 0; column < width; column++)
          into[row * width + column] = scale === 0 ? 0 : values[row * given.width + column] * scale;
      }
    };
    this.#vectors = new PagedMatrix(
      new PagedArray(Float32Array, [{ length: given.rowCount * width, read }]),
      width,
    );
    this.#hasDirection = Uint8Array.from(scales, Math.sign);
  }

  exact({ queries, k, allowed, session }: NeighbourSearch): AsyncIterable<TopBatch> {
    const vectors = this.#vectors;
    const candidates = (this.#index ??= new Candidates(vectors, this.#hasDirection));
    return searchTop(
      { vectors, queries: this.#directed(queries), candidates, k, allowed, exclude: ownRows },
      session,
    );
  }

  async *shortcuts({ k, allowed, session }: NeighbourSearch): AsyncGenerator<Shortcut> {
    const { values, width } = this.#vectors;
    const mask = bothMasks(this.#hasDirection, allowed);
    const members = allRows(mask.length).filter((row) => mask[row] === 1);
    if (members.length < MIN_CLUSTERED_ROWS) return;
    // Clustering holds all the vectors twice. Where they do not fit, the exact search is the only one.
    if (2 * values.byteLength > memoryBudget.room - memoryBudget.workRoom) return;
    memoryBudget.clearFor(2 * values.byteLength);
    const vectors = values.read(0, values.length, true);
    const cells = await buildCells({ vectors, width, members }, session);
    const exactWork = members.length * width;
    const mostProbes = (exactWork * MAX_WORK_SHARE) / (exactWork / cells.count + PROBE_WORK);
    for (let probes = 1; probes <= mostProbes; probes += Math.ceil(probes / 3)) {
      const shape = { width, probes, k: Math.min(k, members.length) };
      yield {
        method: `searching the nearest ${probes} of ${cells.count} clusters`,
        search: (queries, on) => searchCells(cells, vectors, this.#directed(queries), shape, on),
      };
    }
  }

  #directed(queries: Int32Array): Int32Array {
    return queries.filter((row) => this.#hasDirection[row] === 1);
  }
}

/** What gives each row the length 1, or 0 where nothing can. */
function scalesOf(given: PagedMatrix, width: number): Float64Array {
  const [scales, step] = [new Float64Array(given.rowCount), Math.ceil(MB / given.width)];
  for (let first = 0; first < scales.length; first += step) {
    const values = given.slice(first, Math.min(first + step, scales.length));
    for (let row = 0; row * given.width < values.length; row++) {
      let squares = 0;
      for (let column = 0; column < width; column++) squares += values[row * given.width + column] ** 2;
      if (squares > 0 && squares < Infinity) scales[first + row] = 1 / Math.sqrt(squares);
    }
    memoryBudget.tidy();
  }
  return scales;
}
