// Compares logistic regression with PySpark's.
// --write-fixture records Spark's answers on the small set for the test suite.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { curveAreas, fitLogistic, logisticSchema, marginsOf } from '../../features/src/index.ts';
import type { TrainingSet } from '../../features/src/linear/blocks.ts';
import { makeExamples } from '../../features/test/examples.ts';
import { python } from '../harness/processes.mts';

interface SparkFit {
  readonly params: object;
  readonly coefficients: number[];
  readonly intercept: number;
  readonly iterations: number;
  readonly objective: number;
  readonly areaUnderROC: number;
  readonly areaUnderPR: number;
}

const TOLERANCE = 1e-3;
const SMALL = { rows: 600, seed: 7 };
const LARGE = { rows: 20_000, denseWidth: 20, sparseWidth: 40, seed: 8 };
const CASES = [
  { regParam: 0.7 },
  { regParam: 0.01 },
  { regParam: 0.02, elasticNetParam: 0.5 },
  { regParam: 0.01, elasticNetParam: 1 },
  { regParam: 0.01, standardization: false },
  { regParam: 0.01, elasticNetParam: 0.3, standardization: false },
  { regParam: 0.01, fitIntercept: false },
];

/** At its defaults Spark stops short of the minimum on correlated features, so it is also run to the end. */
const TO_THE_END = { maxIter: 2000, tol: 1e-10 };

function plainRows({ blocks: [block], denseWidth, sparseWidth }: TrainingSet): unknown[] {
  return Array.from(block.labels, (label, row) => {
    const sparse = new Array<number>(sparseWidth).fill(0);
    for (let at = block.offsets[row]; at < block.offsets[row + 1]; at++)
      sparse[block.columns[at]] = block.values[at];
    return [
      label,
      block.weights[row],
      [...block.dense.subarray(row * denseWidth, (row + 1) * denseWidth), ...sparse],
    ];
  });
}

function fitSpark(data: TrainingSet, cases: object[]): { spark: string; fits: SparkFit[] } {
  const folder = mkdtempSync(join(tmpdir(), 'logistic-parity-'));
  const paths = ['rows', 'params', 'fits'].map((name) => join(folder, `${name}.json`));
  const interpreter = python('spark');
  try {
    writeFileSync(paths[0], JSON.stringify(plainRows(data)));
    writeFileSync(paths[1], JSON.stringify(cases));
    execFileSync(interpreter, [fileURLToPath(new URL('fit_spark.py', import.meta.url)), ...paths], {
      stdio: 'inherit',
      env: { ...process.env, PYSPARK_PYTHON: interpreter, SPARK_LOCAL_IP: '127.0.0.1' },
    });
    return JSON.parse(readFileSync(paths[2], 'utf8'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

for (const shape of [SMALL, LARGE]) {
  const data = makeExamples(shape);
  const [block] = data.blocks;
  const answers = fitSpark(
    data,
    shape === SMALL ? CASES : [...CASES, ...CASES.map((params) => ({ ...params, ...TO_THE_END }))],
  );
  if (shape === SMALL && process.argv.includes('--write-fixture')) {
    const fixture = new URL('../../features/test/fixtures/spark-logistic.json', import.meta.url);
    writeFileSync(fixture, JSON.stringify({ shape, ...answers }));
  }
  console.log(`${shape.rows} rows, Spark ${answers.spark}: largest differences`);
  for (const [index, spark] of answers.fits.entries()) {
    const ours = await fitLogistic(data, logisticSchema.parse(CASES[index % CASES.length]));
    const areas = curveAreas(marginsOf(ours, block, data.denseWidth), block.labels, block.weights);
    const gaps = {
      coefficients: Math.max(
        ...ours.coefficients.map((value, at) => Math.abs(value - spark.coefficients[at])),
      ),
      intercept: Math.abs(ours.intercept - spark.intercept),
      roc: Math.abs(areas.areaUnderROC - spark.areaUnderROC),
      pr: Math.abs(areas.areaUnderPR - spark.areaUnderPR),
    };
    const agrees = Object.values(gaps).every((gap) => gap <= TOLERANCE);
    const shown = Object.entries(gaps).map(([name, gap]) => `${name} ${gap.toExponential(1)}`);
    const excess = spark.objective - Math.min(...ours.objectiveHistory);
    const stoppedShort = excess > 0 && shape === LARGE && index < CASES.length;
    const verdict = agrees ? 'ok' : stoppedShort ? 'Spark stopped short' : 'FAIL';
    console.log(`  ${JSON.stringify(spark.params)}: ${verdict}\n    ${shown.join('  ')}`);
    console.log(
      `    iterations ${ours.objectiveHistory.length - 1}, Spark ${spark.iterations}; Spark's objective minus ours ${excess.toExponential(1)}`,
    );
    if (verdict === 'FAIL') process.exitCode = 1;
  }
}
