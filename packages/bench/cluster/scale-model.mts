/**
 * A 1:40 model of a cluster whose hosts have 8 cores and 10 Gbit/s each. Eight of its workers fit on two cores, and
 * both their arithmetic and their traffic scale as on real machines. Figures compare only while these numbers stay.
 */
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Program, type Host } from './host.mts';

export const LINK = 'tbf rate 250mbit burst 512k latency 400ms';
/** The credit is small, so that idle time does not add up to a burst. */
const PACING = { share: 0.2, periodSeconds: 0.005, creditSeconds: 0.004 };

/**
 * The same hosts, for the cost model. A stopped worker answers a message 20 ms late, and a barrier takes several.
 * Handling is fitted to the workers' CPU time here, where all hosts share two cores' caches and the network is software.
 */
export const HOST = {
  cores: PACING.share,
  linkBitsPerSecond: 250e6,
  barrierSeconds: 0.1,
  handling: { byte: 3e-9, scatteredByte: 4e-9, task: 3e-3 },
};

export interface Iteration {
  readonly seconds: number;
  /** When it ended, in epoch milliseconds. */
  readonly at: number;
}

export interface Paced<Result> {
  readonly result: Result;
  readonly seconds: number;
  /** The CPU seconds that all the paced processes took in an iteration. */
  cpuSecondsOf(iteration: Iteration): number;
}

export interface Measurement extends Paced<readonly Iteration[]> {
  /** The iterations that count, as the first pays for warming up. */
  readonly steady: readonly Iteration[];
  readonly driver: Host;
  readonly shards: readonly Host[];
  readonly digest?: string;
}

/** Holds each of the processes to its share of a core while `work` runs. */
export async function paced<Result>(
  pids: readonly number[],
  work: () => Promise<Result>,
): Promise<Paced<Result>> {
  const script = fileURLToPath(new URL('pace.py', import.meta.url));
  const pacer = new Program(spawn('python3', [script, JSON.stringify({ pids, ...PACING })]));
  const began = performance.now();
  // A pacer that fails leaves processes stopped, so the work would never end.
  const result = await Promise.race([work(), pacer.succeeds() as Promise<never>]).finally(() =>
    pacer.endInput(),
  );
  const seconds = (performance.now() - began) / 1000;
  const samples: Iteration[] = JSON.parse(await pacer.succeeds());
  const spentBy = (time: number): number => (samples.findLast(({ at }) => at <= time) ?? samples[0]).seconds;
  return { result, seconds, cpuSecondsOf: ({ at, seconds }) => spentBy(at) - spentBy(at - 1000 * seconds) };
}
