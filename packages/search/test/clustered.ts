import { SeededRandom } from '../../kernel/src/index.ts';

/**
 * Overlapping clusters of uneven sizes. A point strays from its centre as far as the centres stray from the
 * origin, and the later coordinates vary less, as learned factors do.
 */
export function clusteredVectors(count: number, width: number, clusterCount: number) {
  const random = new SeededRandom(1);
  const draw = (column: number) => random.normal() / Math.sqrt(1 + column / 10);
  const centres = Float32Array.from({ length: clusterCount * width }, (_, at) => draw(at % width));
  const vectors = new Float32Array(count * width);
  for (let row = 0; row < count; row++) {
    const cluster = Math.floor(random.uniform() ** 2 * clusterCount);
    for (let column = 0; column < width; column++)
      vectors[row * width + column] = centres[cluster * width + column] + draw(column);
  }
  return vectors;
}
