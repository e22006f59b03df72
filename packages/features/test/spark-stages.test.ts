import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import * as features from '../src/index.ts';
import { makeExamples } from './examples.ts';
import logistic from './fixtures/spark-logistic.json' with { type: 'json' };
import recorded from './fixtures/spark-stages.json' with { type: 'json' };

const { Frame, Pipeline } = features;
const rows = recorded.rows.map((row) =>
  Object.fromEntries(recorded.columns.map((name, at) => [name, row[at]])),
);

function plain(cell, kind) {
  if (kind !== 'dense' && kind !== 'sparse') return cell;
  const entries =
    kind === 'dense' ? [...cell.entries()] : cell.indices.map((index, at) => [index, cell.values[at]]);
  return {
    size: cell.size ?? cell.length,
    ...Object.fromEntries(entries.filter(([, value]) => value !== 0)),
  };
}

const nearly = (value) =>
  JSON.parse(JSON.stringify(value), (_, inner) =>
    typeof inner === 'number' ? expect.closeTo(inner, 5) : inner,
  );

test.each(recorded.cases.map((each) => [JSON.stringify(each.stages), each]))(
  'as Spark: %s',
  async (_, { stages, out }) => {
    const pipeline = new Pipeline(stages.map(([name, params]) => new features[name](params)));
    const model = await pipeline.fit(Frame.fromRows(rows.slice(0, recorded.fitRowCount)));
    const result = await model.transform(Frame.fromRows(rows));
    expect(result.toRows().map((row) => plain(row.out, result.column('out').kind))).toEqual(nearly(out));
  },
);

test("the default stop words are Spark's", () => {
  const { stopWords } = new features.StopWordsRemover({ inputCol: 'words' }).state;
  expect(crc32(stopWords.toSorted().join(' '))).toBe(recorded.stopWordsCrc32);
});

test.each(logistic.fits)('logistic regression as Spark: $params', async (spark) => {
  const data = makeExamples(logistic.shape);
  const [block] = data.blocks;
  const fit = await features.fitLogistic(data, features.logisticSchema.parse(spark.params));
  const areas = features.curveAreas(
    features.marginsOf(fit, block, data.denseWidth),
    block.labels,
    block.weights,
  );
  const expected = [...spark.coefficients, spark.intercept, spark.areaUnderROC, spark.areaUnderPR];
  [...fit.coefficients, fit.intercept, areas.areaUnderROC, areas.areaUnderPR].forEach((value, at) => {
    expect(Math.abs(value - expected[at])).toBeLessThan(1e-3);
    expect(value === 0).toBe(expected[at] === 0);
  });
});
