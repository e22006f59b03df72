import { bytesOfBlock } from '@halfstep/executor';
import { bothMasks, loadKernel, type CandidateIndex } from '@halfstep/kernel';
import { Cached, memoryBudget, type PagedMatrix } from '@halfstep/resources';

/** The candidates of a search, in parts that each make one block. */
export interface Shards {
  readonly count: number;
  blockOf(shard: number): CandidateIndex;
}

/** Vectors to search among. Their indexes are built when wanted, and kept while there is room. */
export class Candidates {
  readonly count: number;
  readonly #factors: PagedMatrix;
  readonly #allowed: Uint8Array | undefined;
  #latest: { readonly rows: number; readonly shards: Shards } | undefined;

  /** A row whose `allowed` byte is 0 is left out. */
  constructor(factors: PagedMatrix, allowed?: Uint8Array) {
    this.#factors = factors;
    this.#allowed = allowed;
    this.count = allowed ? allowed.reduce((sum, byte) => sum + Math.sign(byte), 0) : factors.rowCount;
  }

  /** Those that `allowed` leaves, with an index of their own. */
  among(allowed: Uint8Array): Candidates {
    return new Candidates(this.#factors, bothMasks(allowed, this.#allowed));
  }

  /** The fewer the shards, the sooner a search can stop in each. The results are the same for any number. */
  shards(mostBytes: number): Shards {
    const { rowCount, width } = this.#factors;
    const count = Math.max(Math.min(Math.ceil((rowCount * (4 * width + 8)) / mostBytes), rowCount), 1);
    const rows = Math.ceil(rowCount / count);
    if (this.#latest?.rows === rows) return this.#latest.shards;
    const kept = Array.from({ length: count }, () => new Cached<CandidateIndex>());
    const blockOf = (shard: number): CandidateIndex => {
      const index =
        kept[shard].value ??
        this.#index(Math.min(shard * rows, rowCount), Math.min((shard + 1) * rows, rowCount));
      return kept[shard].set(index, bytesOfBlock(index));
    };
    this.#latest = { rows, shards: { count, blockOf } };
    return this.#latest.shards;
  }

  #index(start: number, end: number): CandidateIndex {
    const { width } = this.#factors;
    memoryBudget.clearFor(2 * (end - start) * (4 * width + 16));
    const index = loadKernel().indexCandidates(
      this.#factors.slice(start, end),
      width,
      this.#allowed?.subarray(start, end),
    );
    for (let at = 0; start > 0 && at < index.order.length; at++) index.order[at] += start;
    return index;
  }
}
