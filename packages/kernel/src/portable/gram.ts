import { countRows } from '../checks.ts';
import { OuterProducts, padded } from './dense.ts';

export function gram(factors: Float32Array, rank: number): Float64Array {
  const rowCount = countRows('factors', factors, rank);
  const products = new OuterProducts(rank);
  const y = new Float64Array(rank);
  for (let row = 0; row < rowCount; row++) {
    for (let d = 0; d < rank; d++) y[d] = factors[row * rank + d];
    products.add(y, 1);
  }
  products.flush();

  const full = new Float64Array(rank * rank);
  for (let i = 0; i < rank; i++) {
    for (let j = 0; j <= i; j++)
      full[i * rank + j] = full[j * rank + i] = products.matrix[i * padded(rank) + j];
  }
  return full;
}
