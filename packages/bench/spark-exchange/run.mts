// Moves saved models between halfstep and PySpark, both ways, and compares their predictions.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { python } from '../harness/processes.mts';

const interpreter = python('spark');
execFileSync(interpreter, [fileURLToPath(new URL('exchange.py', import.meta.url))], {
  stdio: 'inherit',
  env: { ...process.env, PYSPARK_PYTHON: interpreter },
});
