/** Small dense algebra. A symmetric matrix is its lower triangle, with rows `padded(size)` apart. */

export function padded(size: number): number {
  return (size + 3) & ~3;
}

export function dot(a: Float64Array, aAt: number, b: Float64Array, bAt: number, length: number): number {
  let even = 0;
  let odd = 0;
  let d = 0;
  for (; d + 1 < length; d += 2) {
    even += a[aAt + d] * b[bAt + d];
    odd += a[aAt + d + 1] * b[bAt + d + 1];
  }
  return d < length ? even + odd + a[aAt + d] * b[bAt + d] : even + odd;
}

/** sum += scale · b[bAt…] */
export function addScaled(
  sum: Float64Array,
  scale: number,
  b: Float64Array,
  bAt: number,
  length: number,
): void {
  for (let d = 0; d < length; d++) sum[d] += scale * b[bAt + d];
}

/** Adds the dot product of vectors i and j to matrix[i][j], two rows by four columns at a time. */
export function addProducts(
  matrix: Float64Array,
  size: number,
  vectors: Float64Array,
  stride: number,
  length: number,
): void {
  const width = padded(size);
  for (let i = 0; i < size; i += 2) {
    for (let j = 0; j <= i; j += 4) {
      let p0 = 0,
        p1 = 0,
        p2 = 0,
        p3 = 0,
        q0 = 0,
        q1 = 0,
        q2 = 0,
        q3 = 0;
      for (let a = i * stride, b = j * stride, end = a + length; a < end; a++, b++) {
        const p = vectors[a];
        const q = vectors[a + stride];
        const v0 = vectors[b];
        const v1 = vectors[b + stride];
        const v2 = vectors[b + 2 * stride];
        const v3 = vectors[b + 3 * stride];
        p0 += p * v0;
        p1 += p * v1;
        p2 += p * v2;
        p3 += p * v3;
        q0 += q * v0;
        q1 += q * v1;
        q2 += q * v2;
        q3 += q * v3;
      }
      const at = i * width + j;
      matrix[at] += p0;
      matrix[at + 1] += p1;
      matrix[at + 2] += p2;
      matrix[at + 3] += p3;
      matrix[at + width] += q0;
      matrix[at + width + 1] += q1;
      matrix[at + width + 2] += q2;
      matrix[at + width + 3] += q3;
    }
  }
}

/**
 * Replaces `x` with matrix⁻¹·x, and the matrix with its Cholesky factor. Returns false, with `x` spoiled,
 * once a pivot falls to `leastPivot` of its diagonal entry.
 */
export function solveInPlace(
  matrix: Float64Array,
  size: number,
  x: Float64Array,
  leastPivot: number,
): boolean {
  const width = padded(size);
  for (let i = 0; i < size; i++) {
    const row = i * width;
    for (let j = 0; j < i; j++) {
      matrix[row + j] = (matrix[row + j] - dot(matrix, row, matrix, j * width, j)) / matrix[j * width + j];
    }
    const pivot = matrix[row + i] - dot(matrix, row, matrix, row, i);
    if (!(pivot > leastPivot * matrix[row + i])) return false;
    matrix[row + i] = Math.sqrt(pivot);
    x[i] = (x[i] - dot(matrix, row, x, 0, i)) / matrix[row + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    x[i] /= matrix[i * width + i];
    addScaled(x, -x[i], matrix, i * width, i);
  }
  return true;
}

/** Sums the outer products of vectors into a symmetric matrix, a panel of them at a time. */
export class OuterProducts {
  private static readonly DEPTH = 40;
  readonly matrix: Float64Array;
  private readonly size: number;
  private readonly panel: Float64Array;
  private count = 0;

  constructor(size: number) {
    this.size = size;
    this.matrix = new Float64Array(padded(size) ** 2);
    this.panel = new Float64Array(padded(size) * OuterProducts.DEPTH);
  }

  add(vector: Float64Array, weight: number): void {
    const { panel, size, count } = this;
    const scale = Math.sqrt(weight);
    for (let d = 0; d < size; d++) panel[d * OuterProducts.DEPTH + count] = scale * vector[d];
    if (++this.count === OuterProducts.DEPTH) this.flush();
  }

  flush(): void {
    addProducts(this.matrix, this.size, this.panel, OuterProducts.DEPTH, this.count);
    this.count = 0;
  }
}
