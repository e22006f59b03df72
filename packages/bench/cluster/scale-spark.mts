import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { HARNESS, python, sparkEnvironment } from '../harness/processes.mts';
import { waitUntil, type Host } from './host.mts';
import type { Network } from './network.mts';
import { paced, type Iteration, type Measurement } from './scale-model.mts';

const EXECUTORS = 4;
const HEAP = '3g';
/** Spark's log times every iteration but the first. */
const ITERATIONS = 3;
const START_SECONDS = 180;
const SETTINGS = {
  'spark.executor.cores': '1',
  'spark.executor.memory': HEAP,
  // This is what a JVM finds on a host of one core, where it picks the collector that takes the least CPU.
  'spark.executor.extraJavaOptions': '-XX:ActiveProcessorCount=1',
  'spark.executorEnv.OPENBLAS_NUM_THREADS': '1',
  'spark.serializer': 'org.apache.spark.serializer.KryoSerializer',
  'spark.network.timeout': '1800s',
  'spark.executor.heartbeatInterval': '60s',
};

/**
 * Spark standalone, with its master beside its driver. Its executors read the file and write the model on a disk
 * that they share, so that neither crosses a link.
 */
export async function measureSpark(
  network: Network,
  { file, rank, alpha }: { file: string; rank: number; alpha: number },
): Promise<Measurement> {
  const interpreter = python('spark');
  const shared = { ...sparkEnvironment('spark'), PYSPARK_PYTHON: interpreter, PYTHONPATH: HARNESS };
  const envOf = ({ address, folder }: Host): NodeJS.ProcessEnv => ({
    ...shared,
    ...{ SPARK_LOCAL_IP: address, SPARK_LOCAL_HOSTNAME: address },
    ...{ SPARK_LOCAL_DIRS: folder, SPARK_WORKER_DIR: folder },
  });
  const launch = (host: Host, daemon: string, ...args: string[]) =>
    host.start(
      [join(shared.SPARK_HOME, 'bin/spark-class'), `org.apache.spark.deploy.${daemon}`, ...args],
      envOf(host),
    );

  const driver = network.addHost('driver');
  const master = `spark://${driver.address}:7077`;
  const leader = launch(driver, 'master.Master', '--host', driver.address);
  await waitUntil("Spark's master has started", () => leader.says('ALIVE'), START_SECONDS);
  const hosts = Array.from({ length: EXECUTORS }, (_, index) => network.addHost(`executor${index}`));
  for (const host of hosts) launch(host, 'worker.Worker', '--cores', '1', '--memory', HEAP, master);

  // With a block for each core, the fewest copies of each factor are sent.
  const blocks = { numUserBlocks: EXECUTORS, numItemBlocks: EXECUTORS };
  const params = { implicitPrefs: true, rank, alpha, maxIter: ITERATIONS, ...blocks };
  const settings = { file, master, address: driver.address, executors: EXECUTORS, params, spark: SETTINGS };
  const script = fileURLToPath(new URL('fit_standalone.py', import.meta.url));
  const program = driver.start([interpreter, script, JSON.stringify(settings)], envOf(driver));
  await waitUntil("Spark's executors have started", () => program.says('ready\n'), START_SECONDS);

  const executors = hosts.map(executorOf);
  const fit = await paced(executors, () => {
    program.endInput();
    return waitUntil('Spark has saved its model', () => program.says('saved\n'), Infinity);
  });
  const lastLine = (await program.succeeds()).trim().split('\n').at(-1) ?? '';
  const { iterations, blas }: { iterations: Iteration[]; blas: string } = JSON.parse(lastLine);
  console.log(
    `Spark ran ${ITERATIONS} iterations on ${EXECUTORS} executors with ${blas}; the first is not timed.`,
  );
  return { ...fit, result: iterations, steady: iterations, driver, shards: [] };
}

/** The daemon that started it is idle during a job, and is not paced. */
function executorOf(host: Host): number {
  const pid = host
    .pids()
    .find((each) => readFileSync(`/proc/${each}/cmdline`, 'utf8').includes('ExecutorBackend'));
  if (pid === undefined) throw new Error(`No Spark executor runs on ${host.name}.`);
  return pid;
}
