import { sharedArray } from '@halfstep/executor';
import { allRows, loadKernel, ownRows, type CandidateIndex, type TopBatch } from '@halfstep/kernel';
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
  readonly #vectors: Float32Array;
  readonly #width: number;
  readonly #hasDirection: Uint8Array;
  #wholeIndex: CandidateIndex | undefined;

  /** Rows lie `stride` apart, and the first `width` values of each count. */
  constructor(values: Float32Array, width: number, stride = width) {
    const size = values.length / stride;
    this.#width = width;
    this.#vectors = sharedArray(Float32Array, size * width);
    this.#hasDirection = new Uint8Array(size);
    for (let row = 0; row < size; row++) {
      let squares = 0;
      for (let column = 0; column < width; column++) squares += values[row * stride + column] ** 2;
      if (!(squares > 0 && squares < Infinity)) continue;
      this.#hasDirection[row] = 1;
      const scale = 1 / Math.sqrt(squares);
      for (let column = 0; column < width; column++)
        this.#vectors[row * width + column] = values[row * stride + column] * scale;
    }
  }

  exact({ queries, k, allowed, session }: NeighbourSearch): AsyncIterable<TopBatch> {
    const [vectors, width] = [this.#vectors, this.#width];
    const index = (): CandidateIndex => loadKernel().indexCandidates(vectors, width, this.#mask(allowed));
    const candidates = allowed ? index() : (this.#wholeIndex ??= index());
    const exclude = ownRows(allRows(this.#hasDirection.length));
    return searchTop({ vectors, width, queries: this.#directed(queries), candidates, k, exclude }, session);
  }

  async *shortcuts({ k, allowed, session }: NeighbourSearch): AsyncGenerator<Shortcut> {
    const [vectors, width] = [this.#vectors, this.#width];
    const mask = this.#mask(allowed);
    const members = allRows(mask.length).filter((row) => mask[row] === 1);
    if (members.length < MIN_CLUSTERED_ROWS) return;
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

  #mask(allowed: Uint8Array | undefined): Uint8Array {
    return allowed ? this.#hasDirection.map((has, row) => (allowed[row] ? has : 0)) : this.#hasDirection;
  }

  #directed(queries: Int32Array): Int32Array {
    return queries.filter((row) => this.#hasDirection[row] === 1);
  }
}
