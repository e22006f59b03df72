// Records what PySpark's feature stages give, as the fixture that the tests compare with.
import { fileURLToPath } from 'node:url';
import { python, run } from '../harness/processes.mts';

const interpreter = python('spark');
run(interpreter, [fileURLToPath(new URL('record.py', import.meta.url))], {
  PYSPARK_PYTHON: interpreter,
  SPARK_LOCAL_IP: '127.0.0.1',
});
