import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
/** Virtual environments, workloads and results. */
export const CACHE = join(ROOT, 'build', 'bench');
export const HARNESS = fileURLToPath(new URL('.', import.meta.url));

export interface Ran {
  readonly stdout: string;
  readonly stderr: string;
  readonly seconds: number;
}

export function run(command: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): Ran {
  const began = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, {
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status !== 0)
    throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stderr.slice(-4000)}`);
  return { stdout, stderr, seconds: (performance.now() - began) / 1000 };
}

let scratch: string | undefined;

/** A path in a folder that goes when the command ends. */
export function scratchPath(name: string): string {
  if (!scratch) {
    const folder = (scratch = mkdtempSync(join(tmpdir(), 'halfstep-bench-')));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  return join(scratch, name);
}

export interface Measured<Result> extends Ran {
  readonly result: Result;
  readonly peakBytes: number;
  /** Of each process that it started, largest first. */
  readonly childPeaks: readonly number[];
  /** The most by which the free space of its disk fell. */
  readonly diskBytes: number;
}

/** Runs the command line of the build at `root` as a user would, and reads its JSON. Node runs `feeder` into its stdin. */
export function halfstep<Result>(
  args: readonly string[],
  env: NodeJS.ProcessEnv = {},
  root = ROOT,
  feeder?: readonly string[],
): Measured<Result> {
  const hook = ['--import', join(HARNESS, 'report-peak.mjs')];
  const shared = ['--format', 'json', '--quiet', '--home', scratchPath('home')];
  const command = [...hook, join(root, 'bin/halfstep.js'), ...args, ...shared];
  const feeding = feeder?.map((_, at) => `"$${at + 1}"`).join(' ');
  const ran = feeder
    ? run(
        'sh',
        [
          '-c',
          `"$0" ${feeding} | { shift ${feeder.length}; "$0" "$@"; }`,
          process.execPath,
          ...feeder,
          ...command,
        ],
        env,
      )
    : run(process.execPath, command, env);
  const [peakBytes, diskBytes, ...childPeaks] = (/^peak (.*)$/m.exec(ran.stderr)?.[1] ?? '')
    .split(' ')
    .map(Number);
  return { ...ran, result: JSON.parse(ran.stdout || 'null') as Result, peakBytes, childPeaks, diskBytes };
}

/** An interpreter with a pinned set of packages from PyPI, installed on first use. PYTHON names one of your own. */
export function python(packages: 'spark' | 'peers'): string {
  if (process.env.PYTHON) return process.env.PYTHON;
  const requirements = join(HARNESS, `${packages}.txt`);
  const pins = ['spark.txt', `${packages}.txt`]
    .map((name) => readFileSync(join(HARNESS, name), 'utf8'))
    .join();
  const folder = join(CACHE, `${packages}-${createHash('sha256').update(pins).digest('hex').slice(0, 8)}`);
  const interpreter = join(folder, 'bin', 'python');
  if (!existsSync(join(folder, 'installed'))) {
    console.error(`Installing the packages of ${requirements} into ${folder}`);
    run('python3', ['-m', 'venv', folder]);
    run(interpreter, ['-m', 'pip', 'install', '--quiet', '--requirement', requirements]);
    writeFileSync(join(folder, 'installed'), '');
  }
  return interpreter;
}

/** What Spark's own scripts need to find the copy that came with pyspark. */
export function sparkEnvironment(packages: 'spark' | 'peers'): {
  SPARK_HOME: string;
  SPARK_SCALA_VERSION: string;
} {
  const { stdout } = run(python(packages), ['-c', 'import pyspark; print(pyspark.__file__)']);
  return { SPARK_HOME: dirname(stdout), SPARK_SCALA_VERSION: '2.13' };
}

/** Runs a script that takes its settings as JSON, and prints its result as JSON on its last line. */
export function runPython<Result>(
  packages: 'spark' | 'peers',
  script: URL,
  settings: object,
  env: NodeJS.ProcessEnv = {},
): Ran & { result: Result } {
  const interpreter = python(packages);
  const ran = run(interpreter, [fileURLToPath(script), JSON.stringify(settings)], {
    PYTHONPATH: HARNESS,
    PYSPARK_PYTHON: interpreter,
    ...env,
  });
  return { ...ran, result: JSON.parse(ran.stdout.trim().split('\n').at(-1) ?? '') as Result };
}

/** The CSV of a generated speed workload, made on first use. */
export function workloadFile(name: string, scale = 1): string {
  const path = join(CACHE, `${name}${scale === 1 ? '' : `-${scale}`}.csv`);
  if (!existsSync(path)) {
    console.error(`Generating ${path}`);
    mkdirSync(CACHE, { recursive: true });
    run(python('spark'), [join(HARNESS, 'make-workload.py'), name, `${path}.part`, '--scale', String(scale)]);
    renameSync(`${path}.part`, path);
  }
  return path;
}

export function realData(name: string): string {
  const folder = process.env.HALFSTEP_TEST_DATA;
  if (!folder)
    throw new Error(
      'Set HALFSTEP_TEST_DATA to the folder of real data sets; docs/contributing.md lists them.',
    );
  return join(folder, name);
}

/** Job keys as flags. */
export function flagsOf(settings: Readonly<Record<string, unknown>>): string[] {
  return Object.entries(settings).flatMap(([key, value]) => [
    `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`,
    String(value),
  ]);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
