/** The cost model of docs/cluster.md. */

export interface SideCosts {
  /** Core-seconds to solve all its rows, as on one machine. */
  readonly solveSeconds: number;
  readonly rows: number;
  /** How many rows have each number of ratings. */
  readonly lengths: ReadonlyMap<number, number>;
}

export interface FitCosts {
  readonly sides: readonly SideCosts[];
  readonly rank: number;
  readonly blocks: number;
}

export interface Hardware {
  readonly workers: number;
  readonly shards: number;
  /** Of each worker. Below 1, it is a share of a core. */
  readonly cores: number;
  readonly linkBitsPerSecond: number;
  /** From the end of a half-step's last task to the start of the next one's first. */
  readonly barrierSeconds: number;
  /** A worker's CPU seconds for a byte stored or fetched, more for one fetched from among unwanted rows, and for a task. */
  readonly handling: { readonly byte: number; readonly scatteredByte: number; readonly task: number };
}

export type Limit =
  | 'solving'
  | "each worker's link"
  | "the shards' links"
  | "each worker's main thread"
  | "Redis's CPU"
  | 'the driver';

export interface Prediction {
  readonly seconds: number;
  /** What each resource alone would take for an iteration. */
  readonly limits: Readonly<Record<Limit, number>>;
  readonly fetchedBytes: number;
}

/** CPU seconds, as measured on loopback. */
const REDIS_BYTE = 0.4e-9;
const DRIVER_TASK = 0.17e-3;
/** What is left of a link after the headers of Ethernet, IP and TCP. */
const PAYLOAD_SHARE = 0.95;
/** The layout keeps apart the rows of only so many readers. Beyond that, every page holds a row that is wanted. */
const READER_GROUPS = 16;

export function predictIteration({ sides, rank, blocks }: FitCosts, hardware: Hardware): Prediction {
  const { workers, shards, cores, barrierSeconds } = hardware;
  const link = (PAYLOAD_SHARE * hardware.linkBitsPerSecond) / 8;
  const rounds = Math.max(blocks / workers / Math.ceil(cores), 1);
  const steps = sides.map(({ solveSeconds, rows, lengths }) => {
    const stored = 4 * rank * rows;
    const fetched =
      4 * rank * [...lengths].reduce((sum, [length, count]) => sum + count * readersOf(length, workers), 0);
    const unwantedShare = workers > 1 ? 1 - fetched / (stored * (workers - 1)) : 0;
    const { byte, scatteredByte, task } = hardware.handling;
    const handling = byte * (stored + fetched) + scatteredByte * unwantedShare * fetched + task * blocks;
    const limits: Record<Limit, number> = {
      solving: (solveSeconds + handling) / (workers * cores),
      "each worker's link": Math.max(stored, fetched) / workers / link,
      "the shards' links": Math.max(stored, fetched) / shards / link,
      "each worker's main thread": cores > 1 ? handling / workers : 0,
      "Redis's CPU": (REDIS_BYTE * (stored + fetched)) / shards,
      'the driver': DRIVER_TASK * blocks,
    };
    const { solving, ...others } = limits;
    const moving = Math.max(...Object.values(others));
    // The two overlap, but for the first round of tasks, before anything can move, or the last, after all is solved.
    return {
      limits,
      fetched,
      seconds: Math.max(solving, moving) + Math.min(solving, moving) / rounds + barrierSeconds,
    };
  });
  const total = (of: (step: (typeof steps)[number]) => number): number =>
    steps.reduce((sum, step) => sum + of(step), 0);
  const names = Object.keys(steps[0].limits) as Limit[];
  return {
    seconds: total(({ seconds }) => seconds),
    limits: Object.fromEntries(
      names.map((name) => [name, total(({ limits }) => limits[name])]),
    ) as Prediction['limits'],
    fetchedBytes: total(({ fetched }) => fetched),
  };
}

/** How many other workers fetch a row with this many ratings. */
function readersOf(length: number, workers: number): number {
  return (workers - 1) * (workers > READER_GROUPS ? 1 : 1 - (1 - 1 / workers) ** length);
}
