import { estimateFit, fitWidth, type AlsParams, type FitSize } from '@halfstep/als';
import { estimateTableBytes, type TablePlan } from '@halfstep/interactions';
import { SOURCE_NAMES, sourceBytes, type SourceSizes } from '@halfstep/ranker';
import { capFor, GARBAGE_BYTES, LEAST_CAP_BYTES, MB, memoryBudget } from '@halfstep/resources';
import type { Job } from './job/job-schema.ts';

/** All in bytes. */
export interface JobNeeds {
  /** The driver's peak in a local run under the cap in force, at the job's own settings. */
  readonly memoryBytes: number;
  readonly memoryCapBytes: number;
  /** About the lowest cap under which it can run. */
  readonly leastMemoryBytes: number;
  /** The most that its scratch files take. */
  readonly diskBytes: number;
  readonly modelBytes: number;
}

/** Node and its libraries, and each thread's heap and arena. */
const [BASE_BYTES, THREAD_BYTES] = [150 * MB, 40 * MB];

export function estimateJob(
  job: Job,
  size: FitSize,
  params: AlsParams,
  plan: TablePlan | undefined,
  threads: number,
): JobNeeds {
  const { cap, room, workRoom } = memoryBudget;
  const fit = estimateFit(size, params);
  const tables = plan ? estimateTableBytes(plan) : { memoryBytes: 0, diskBytes: 0 };
  const sizes = sourceSizesOf(size, params);
  const sources = job.ranker ? sourceBytes(job.ranker.sources ?? SOURCE_NAMES, sizes) : 0;
  // A ranker's own fit is held beside the model's.
  const fitBytes = job.ranker ? fit.dataBytes + fit.modelBytes : fit.dataBytes;
  const dataBytes = tables.memoryBytes + fitBytes + sources;
  const fitPeak = fitBytes + sources + Math.min(fitBytes, GARBAGE_BYTES);
  // The tables peak before the fit does, and each keeps a part of its memory through the other's peak.
  const [larger, smaller] = [Math.max(tables.memoryBytes, fitPeak), Math.min(tables.memoryBytes, fitPeak)];
  const peak = BASE_BYTES + threads * THREAD_BYTES + larger + smaller / 4;
  return {
    memoryBytes: Math.round(Math.min(peak, cap)),
    memoryCapBytes: cap,
    leastMemoryBytes: Math.max(
      capFor(Math.max(fit.enoughBytes, job.ranker ? sourceBytes([], sizes) : 0)),
      LEAST_CAP_BYTES,
    ),
    diskBytes: dataBytes <= room - workRoom ? 0 : Math.round(tables.diskBytes + fitBytes),
    modelBytes: fit.modelBytes,
  };
}

export function sourceSizesOf({ interactions, users, items }: FitSize, params: AlsParams): SourceSizes {
  return { ratings: interactions, users, items, width: fitWidth(params) };
}
