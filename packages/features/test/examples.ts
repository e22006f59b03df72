import { SeededRandom } from '../../kernel/src/index.ts';

/**
 * Weighted rows with correlated dense features on very different scales (the last is constant),
 * and two one-hot groups.
 */
export function makeExamples({ rows, blockRows = rows, denseWidth = 6, sparseWidth = 8, seed = 1 }) {
  const random = new SeededRandom(seed);
  const centred = () => (random.uniform() - 0.5) * Math.sqrt(12);
  const truth = Array.from({ length: denseWidth + sparseWidth }, (_, at) => (at % 3 === 2 ? 0 : centred()));
  const group = sparseWidth / 2;
  const blocks = [];
  for (let first = 0; first < rows; first += blockRows) {
    const count = Math.min(blockRows, rows - first);
    const block = {
      dense: new Float32Array(count * denseWidth),
      offsets: new Int32Array(count + 1).map((_, row) => 2 * row),
      columns: new Int32Array(2 * count),
      values: new Float32Array(2 * count).fill(1),
      labels: new Uint8Array(count),
      weights: new Float32Array(count),
    };
    for (let row = 0; row < count; row++) {
      const common = centred();
      let margin = -1.5;
      for (let column = 0; column < denseWidth - 1; column++) {
        const value = common + (0.2 + (column % 4) / 4) * centred();
        block.dense[row * denseWidth + column] = (value + column) * [1, 0.1, 50][column % 3];
        margin += (2 * truth[column] * value) / Math.sqrt(denseWidth);
      }
      block.dense[(row + 1) * denseWidth - 1] = 0.3;
      for (const side of [0, 1]) {
        const column = side * group + Math.floor(random.uniform() ** 2 * group);
        block.columns[2 * row + side] = column;
        margin += truth[denseWidth + column] / 2;
      }
      block.labels[row] = Number(random.chance(1 / (1 + Math.exp(-margin))));
      block.weights[row] = 0.1 + 2 * random.uniform();
    }
    blocks.push(block);
  }
  return { denseWidth, sparseWidth, blocks };
}
