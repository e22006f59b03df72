import { memoryBudget } from '@halfstep/resources';
import { runWithBlocks } from '../batches.ts';
import type { Block, Session, Task } from '../contracts.ts';
import { allFinished, inOrder } from '../scheduling.ts';
import type { StoredKeys } from '../stored-keys.ts';
import { scatterBytes, type ScatterParams } from './scatter.ts';

/** A task that ends in `scatter`. The shuffle adds `bounds` to its params, and the pieces to its outputs. */
export interface ShuffleSource {
  readonly task: Omit<Task, 'params' | 'stage' | 'block'> & { readonly params?: object };
  /** Blocks that are stored for this task alone. */
  readonly own?: Readonly<Record<string, Block>>;
  /** Keys to delete once it has run. */
  readonly spent?: readonly string[];
  /** Results come in the order of the sources. */
  onResult?(result: Block): void;
}

export interface ShufflePlan {
  readonly stage: string;
  /** Group g gets the keys from `bounds[g]` up to `bounds[g + 1]`. */
  readonly bounds: readonly number[];
  readonly rowBytes: number;
  /** How many rows a task should take. */
  readonly taskRows: number;
  readonly sourceCount: number;
  sourceOf(index: number): ShuffleSource;
  /** Told the share of the work that is done, from 0 to 1. */
  readonly onShare?: (share: number) => void;
  /** The most pieces that one task makes. */
  readonly fanOut?: number;
}

/** The rows of one group, in the order of their sources. */
export interface Group {
  readonly pieces: readonly { readonly key: string; readonly rows: number }[];
  readonly rows: number;
}

/** With more groups than this the rows go through coarse groups first, or the pieces would number groups². */
const FAN_OUT = 160;
/** A task of this many rows stays in the processor's cache, and its overhead is small. */
const USUAL_TASK_ROWS = 2 ** 20;
/** With fewer tasks than this for each thread, some would stand idle at the end of a round. */
const TASKS_A_SLOT = 4;
const LEAST_TASK_ROWS = 2 ** 12;

/** Tasks grow with the data to spare it a second round, as far as memory allows. No result depends on their size. */
export function shuffleTaskRows({ taskBytes, slots }: Session, rowCount: number, bytesEach: number): number {
  const shared = Math.max(rowCount / (TASKS_A_SLOT * slots), USUAL_TASK_ROWS / 8);
  const wanted = Math.max(Math.min(shared, USUAL_TASK_ROWS), (1.25 * rowCount) / FAN_OUT);
  return Math.ceil(Math.max(Math.min(wanted, taskBytes / bytesEach), LEAST_TASK_ROWS));
}

/** Cuts a series into runs of at most `most` in total size, or of one entry, and gives their bounds. */
export function packRuns(count: number, sizeOf: (index: number) => number, most: number): number[] {
  const bounds = [0];
  for (let index = 0, total = 0; index < count; index++) {
    const size = sizeOf(index);
    if (total > 0 && total + size > most) [bounds[bounds.length], total] = [index, 0];
    total += size;
  }
  return [...bounds, count];
}

/** Brings the rows of each range of keys together in the store, in pieces. */
export async function shuffle(session: Session, keys: StoredKeys, plan: ShufflePlan): Promise<Group[]> {
  const { bounds, fanOut = FAN_OUT, onShare } = plan;
  const groupCount = bounds.length - 1;
  let rounds = 1;
  while (fanOut ** rounds < groupCount) rounds++;
  const step = rounds === 1 ? 1 : Math.ceil(groupCount / Math.ceil(groupCount ** (1 / rounds)));
  const coarse = bounds.filter((_, group) => group % step === 0 || group === groupCount);
  const groups = await scatterAll(
    session,
    keys,
    { ...plan, onShare: (share) => onShare?.(share / rounds) },
    coarse,
  );
  if (step === 1) return groups;

  const fine: Group[] = [];
  for (const [index, { pieces }] of groups.entries()) {
    const runs = packRuns(pieces.length, (piece) => pieces[piece].rows, plan.taskRows);
    const sourceOf = (run: number): ShuffleSource => {
      const taken = pieces.slice(runs[run], runs[run + 1]);
      const workBytes = rowsIn(taken) * (plan.rowBytes + scatterBytes(plan.rowBytes));
      return {
        task: { kind: 'shuffle.scatter', blocks: pieceBlocks(taken), workBytes },
        spent: taken.map(({ key }) => key),
      };
    };
    const within = await shuffle(session, keys, {
      ...plan,
      bounds: bounds.slice(index * step, (index + 1) * step + 1),
      sourceCount: runs.length - 1,
      sourceOf,
      onShare: (share) => onShare?.((1 + ((rounds - 1) * (index + share)) / groups.length) / rounds),
    });
    fine.push(...within);
  }
  return fine;
}

/** Runs a task on each group, which finds its rows with `joinPieces`. Yields the results in order. */
export function mergeGroups(
  session: Session,
  keys: StoredKeys,
  groups: readonly Group[],
  taskOf: (group: number) => Omit<Task, 'block' | 'blocks'>,
): AsyncGenerator<Block> {
  const merge = async (index: number): Promise<Block> => {
    const { pieces } = groups[index];
    const result = await session.run({ ...taskOf(index), block: index, blocks: pieceBlocks(pieces) });
    await allFinished(pieces.map(({ key }) => keys.delete(key)));
    return result;
  };
  return inOrder(groups.length, () => tasksAhead(session), merge);
}

async function scatterAll(
  session: Session,
  keys: StoredKeys,
  { stage, sourceCount, sourceOf, onShare }: ShufflePlan,
  bounds: readonly number[],
): Promise<Group[]> {
  const pieces = bounds.slice(1).map((): Group['pieces'][number][] => []);
  const run = async (block: number): Promise<() => void> => {
    const { task, own = {}, spent = [], onResult } = sourceOf(block);
    const made = pieces.map(() => keys.create('piece'));
    const outputs = { ...task.outputs, ...Object.fromEntries(made.entries()) };
    const params = { ...task.params, bounds } satisfies ScatterParams;
    const result = await runWithBlocks(session, keys, { ...task, stage, block, params, outputs }, own);
    const { rows } = result;
    const unused = made.filter((_, group) => rows[group] === 0);
    await allFinished([...spent, ...unused].map((key) => keys.delete(key)));
    return () => {
      made.forEach((key, group) => rows[group] > 0 && pieces[group].push({ key, rows: rows[group] }));
      onResult?.(result);
    };
  };
  let done = 0;
  for await (const take of inOrder(sourceCount, () => tasksAhead(session), run)) {
    take();
    onShare?.(++done / sourceCount);
  }
  return pieces.map((each) => ({ pieces: each, rows: rowsIn(each) }));
}

/** The driver holds the input or the result of each task under way, so its own memory bounds them too. */
function tasksAhead({ slots, taskBytes }: Session): number {
  return Math.max(Math.min(2 * slots, Math.floor((2 * memoryBudget.workRoom) / taskBytes)), 2);
}

function pieceBlocks(pieces: Group['pieces']): Record<string, string> {
  return Object.fromEntries(pieces.map(({ key }, index) => [`piece${index}`, key]));
}

function rowsIn(pieces: Group['pieces']): number {
  return pieces.reduce((sum, { rows }) => sum + rows, 0);
}
