/**
 * The interface that the native addon and its portable twin share. Matrices are row-major with no padding.
 * Every array may live in shared memory. Results are a pure function of the arguments, and a row's result
 * does not depend on the other rows of the call. Bad arguments throw a TypeError or RangeError.
 */
export interface Kernel {
  /** `native-avx512`, `native-avx2`, `native-baseline` or `portable`. */
  readonly name: string;
  /** YᵀY, `rank` × `rank`, both triangles. */
  gram(factors: Float32Array, rank: number): Float64Array;
  /** The eigendecomposition that lets short implicit rows take the dual path. */
  decompose(gram: Float64Array, rank: number): Spectrum;
  solveRows(problem: RowProblem, out: Float32Array): SolveSummary;
  /** Dot products of chosen row pairs, summed left to right in float32 as Spark does. Row −1 gives NaN. */
  dots(
    left: Float32Array,
    leftRows: Int32Array,
    right: Float32Array,
    rightRows: Int32Array,
    rank: number,
  ): Float32Array;
  /** Arranges factors for `topK`. A row whose `allowed` byte is 0 is left out. */
  indexCandidates(factors: Float32Array, rank: number, allowed?: Uint8Array): CandidateIndex;
  topK(search: TopKSearch): TopK;
  /** The best of each row of `queries × index`. A query costs about as much as the entries that it reaches. */
  sparseTopK(search: SparseSearch): SparseTop;
  /** One step of skip-gram with hierarchical softmax for each pair in turn. Changes `vectors` and `nodes`. */
  skipGram(batch: SkipGramBatch): void;
}

/**
 * A sparse matrix, row by row (CSR). Row r has the entries from `offsets[r]` up to `offsets[r + 1]`, so with
 * `offsets` [0, 2, 3] and `columns` [1, 4, 0], row 0 has the columns 1 and 4, and row 1 has column 0.
 * The kernel's own calls also take offsets that do not start at 0.
 */
export type SparseRows = {
  readonly offsets: Int32Array;
  readonly columns: Int32Array;
  /** One for each entry, such as a rating. Absent where it matters only which entries there are. */
  readonly values?: Float32Array;
};

export type Spectrum = {
  readonly eigenvalues: Float64Array;
  /** One eigenvector a row. */
  readonly eigenvectors: Float64Array;
};

/**
 * Each row solves (YᵀY + Σ a·y·yᵀ + ρ·I) x = Σ b·y over its entries' values r and source rows y, where
 * ρ = regParam · (n + regOffset · source rows)^regExponent.
 *
 *     explicit          no YᵀY   a = 1           b = r                       n counts every entry
 *     implicit, r > 0            a = alpha·r     b = 1 + a                   counted in n
 *     implicit, r ≤ 0            a = alpha·|r|   b = 0                       not counted
 */
export interface RowProblem extends Required<SparseRows> {
  readonly source: Float32Array;
  /** The number of source rows in ρ, where `source` holds only some of them. */
  readonly sourceCount?: number;
  readonly rank: number;
  readonly regParam: number;
  readonly regOffset: number;
  readonly regExponent: number;
  readonly solver: 'exact' | 'cg' | 'nonnegative';
  /** Present for implicit feedback. Without `spectrum` there is no dual path, and `cg` has no preconditioner. */
  readonly implicit?: { readonly alpha: number; readonly gram: Float64Array; readonly spectrum?: Spectrum };
  /**
   * Present for explicit ratings with bias terms. The last of the `rank` columns is then a row's bias: a source
   * row enters with 1 in that column, and its rating less this mean and less its bias is the target.
   */
  readonly biasMean?: number;
  /** Where conjugate gradient starts, shaped like `out`; zeros when absent. */
  readonly previous?: Float32Array;
}

export interface SolveSummary {
  /** The rows' share of the objective: their weighted squared error over all columns, plus `penalty`. */
  readonly loss: number;
  /** Σ ρ·‖x‖² over the rows. */
  readonly penalty: number;
  /** Rows with no unique solution. Each got a finite least-squares solution. */
  readonly singularRows: number;
  /** The first row whose solution overflows float32 or whose inputs are not finite, or −1. Such rows are written as zeros. */
  readonly overflowRow: number;
}

/** In shared memory, and laid out alike by every kernel, so that one index serves all threads and workers. */
export type CandidateIndex = {
  /** The indexed rows, by falling norm. */
  readonly order: Int32Array;
  readonly norms: Float32Array;
  readonly panels: Float32Array;
};

export interface TopKSearch {
  readonly queries: Float32Array;
  readonly candidates: CandidateIndex;
  readonly rank: number;
  readonly k: number;
  /** Candidate rows that each query must not return, ascending within a query. They may repeat. */
  readonly exclude?: SparseRows;
  /** A byte for each row that was indexed; 0 leaves it out, as does lying beyond the last. */
  readonly allowed?: Uint8Array;
}

/** `k` places a query, best first and the larger row first among equals. Unfilled places hold row −1. */
export type TopK = {
  readonly rows: Int32Array;
  readonly scores: Float32Array;
};

/** The lists of some rows. `queries` names the rows, and each has `k` places. */
export type TopBatch = TopK & { readonly queries: Int32Array; readonly k: number };

export interface SparseSearch {
  readonly queries: Required<SparseRows>;
  /** The columns of each row ascend. */
  readonly index: Required<SparseRows>;
  /** How many columns, or candidates, the index has. */
  readonly width: number;
  /** 0 asks for `extra` alone. */
  readonly k: number;
  /** Candidates that each query must not return, in any order. */
  readonly exclude?: SparseRows;
  /** A byte for each candidate; 0 leaves it out. */
  readonly allowed?: Uint8Array;
  /** For each query, how many rows of `index` must list a candidate for it to be returned. */
  readonly minMatches?: Int32Array;
  /** Candidates whose scores are wanted as well, whatever their place and the three filters above. */
  readonly extra?: SparseRows;
}

/** Only scores above 0 take a place, and the rest score 0. `extraScores` lines up with the entries of `extra`. */
export type SparseTop = TopK & { readonly extraScores: Float32Array };

export interface SkipGramBatch {
  /** A row for each word, and for each inner node of the tree of words. */
  readonly vectors: Float32Array;
  readonly nodes: Float32Array;
  readonly rank: number;
  /** The nodes above each word, as `2 * node + turn`; at most 64. */
  readonly paths: SparseRows;
  /** Pairs: the vector of each context is moved to predict its word. */
  readonly words: Int32Array;
  readonly contexts: Int32Array;
  readonly rate: number;
}
