import { rmSync } from 'node:fs';
import type { RunRecord } from '../../sdk/src/index.ts';
import {
  flagsOf,
  halfstep,
  median,
  runPython,
  scratchPath,
  sparkEnvironment,
} from '../harness/processes.mts';

export const CORES = 2;

export interface Workload {
  readonly name: string;
  readonly file: string;
  readonly rank: number;
  readonly alpha: number;
}

export interface Params {
  readonly implicitPrefs: boolean;
  readonly rank: number;
  readonly alpha: number;
  readonly regParam: number;
  readonly regExponent: number;
  readonly maxIter: number;
}

export interface Fit {
  readonly iterations: readonly { readonly seconds: number; readonly loss?: number }[];
}

/** The objective that `implicit`, irspack and LensKit share: one penalty for every row. */
export function flatObjective({ rank, alpha }: Workload, maxIter: number): Params {
  return { implicitPrefs: true, rank, alpha, regParam: 50, regExponent: 0, maxIter };
}

/** Spark's and cmfrec's: a row's penalty grows with its number of ratings. */
export function sparkObjective({ rank, alpha }: Workload, implicitPrefs: boolean, maxIter: number): Params {
  return { implicitPrefs, rank, alpha, regParam: 0.1, regExponent: 1, maxIter };
}

export function fitHalfstep(
  { file }: Workload,
  params: Params,
  { solver = 'exact', master = `local[${CORES}]`, kernel = 'native' } = {},
): Fit & { seconds: number; peakBytes: number; model: string } {
  const model = scratchPath('model');
  rmSync(model, { recursive: true, force: true });
  const args = ['train', file, '--out', model, '--master', master, ...flagsOf({ ...params, solver })];
  const { result, seconds, peakBytes } = halfstep<RunRecord>(args, { HALFSTEP_KERNEL: kernel });
  return { iterations: result.iterations, seconds, peakBytes, model };
}

/** Each library threads its own loop, and asks that BLAS does not. */
export function runPeer<Result>(
  script: string,
  settings: object,
  env: NodeJS.ProcessEnv = {},
): ReturnType<typeof runPython<Result>> {
  const threads = { OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };
  return runPython<Result>(
    'peers',
    new URL(script, import.meta.url),
    { threads: CORES, ...settings },
    { ...threads, ...env },
  );
}

export function fitLibrary(library: string, { file }: Workload, params: Params, settings: object = {}): Fit {
  return runPeer<Fit>('fit_library.py', { library, file, params, ...settings }).result;
}

export function fitSpark({ file }: Workload, params: Params, master: string): Fit & { peakBytes: number } {
  const folder = scratchPath('spark');
  rmSync(folder, { recursive: true, force: true });
  // A block for each core is faster than Spark's default of ten.
  const tuning = { heap: '4g', blocks: CORES };
  const env = { ...sparkEnvironment('peers'), SPARK_WORKER_DIR: folder };
  return runPeer<Fit & { peakBytes: number }>(
    'fit_spark.py',
    { file, params, master, folder, ...tuning },
    env,
  ).result;
}

/** The median over these fits' iterations, less each one's first, which pays for warming up. */
export function secondsEach(...fits: Fit[]): number {
  return median(
    fits.flatMap(({ iterations }) =>
      iterations.slice(iterations.length > 1 ? 1 : 0).map(({ seconds }) => seconds),
    ),
  );
}

export function lastLoss({ iterations }: Fit): number {
  return iterations.at(-1)?.loss ?? NaN;
}
