import { HalfstepError } from '@halfstep/errors';
import { MB, explainScratchError, scratchRoot, type Extent, type MemoryBudget } from '@halfstep/resources';
import { mapValues } from '../blocks.ts';
import type { Block, MatrixPart, Task } from '../contracts.ts';
import { bytesWanted, partLength, rowCountOf } from '../matrices.ts';
import type { Held } from './held.ts';
import type { HeldMatrix } from './held-matrix.ts';
import type { LocalStore } from './local-store.ts';
import { blockAt, bytesToRead, type PlacedInput, type PlacedResult, type PlacedRows } from './places.ts';
import type { ThreadResult } from './thread-pool.ts';

/** Something that performs tasks: a pool of threads, or this thread. */
export interface Threads {
  readonly size: number;
  run(kind: string, input: PlacedInput, signal?: AbortSignal): Promise<ThreadResult>;
}

export interface FinishedTask extends Omit<ThreadResult, 'result' | 'outputs'> {
  readonly result: Block;
  /** The blocks that the handler stored, by key, less those that went straight to the store's disk. */
  readonly outputs: Readonly<Record<string, Block>>;
}

/** The system backs only the part of an arena that is used. */
const MAX_ARENA_BYTES = 64 * MB;

/** Runs tasks over local stores. They start in order, each once a thread is free and its memory is there. */
export class LocalRunner {
  readonly #threads: Threads;
  readonly #budget: MemoryBudget;
  readonly #running = new Map<Promise<unknown>, number>();
  #lastAdmission: Promise<unknown> = Promise.resolve();

  constructor(threads: Threads, budget: MemoryBudget) {
    this.#threads = threads;
    this.#budget = budget;
  }

  get size(): number {
    return this.#threads.size;
  }

  async run(task: Task, store: LocalStore, signal?: AbortSignal): Promise<FinishedTask> {
    const admission = this.#lastAdmission.then(() => this.#start(task, store, signal));
    this.#lastAdmission = admission.catch(() => undefined);
    return (await admission).finishing;
  }

  /** The promise is wrapped, so that the next task's admission does not wait for it. */
  async #start(
    task: Task,
    store: LocalStore,
    signal?: AbortSignal,
  ): Promise<{ finishing: Promise<FinishedTask> }> {
    while (this.#running.size >= this.size) await Promise.race(this.#running.keys());
    signal?.throwIfAborted();
    const cleanUps: (() => void)[] = [];
    const cleanUp = (): void => cleanUps.forEach((step) => step());
    try {
      const { input, output } = await placeInput(task, store, (held) => cleanUps.push(held.pin()));
      const bytes = bytesNeeded(task, input);
      const { mostBytes = 0, besideBytes = 0, toShrink } = task.advice ?? {};
      if (bytes + besideBytes > this.#budget.room)
        this.#budget.require(
          Math.max(bytes, mostBytes) + besideBytes,
          `A task of stage "${task.stage}"`,
          toShrink,
        );
      while (this.#isCrowded(bytes)) await Promise.race(this.#running.keys());
      const claim = await this.#budget.claim(bytes);
      const arenaBytes = Math.min(this.#budget.workRoom / 3 / this.size, MAX_ARENA_BYTES);
      cleanUps.push(() => {
        claim.release();
        // What the arena could not lend stays with the thread until it collects.
        this.#budget.noteGarbage(Math.max(bytes - arenaBytes, 0));
      });
      const shelves = store.shelvesFor(task);
      cleanUps.push(() => shelves.forEach(({ file }) => file.release()));
      const sent = shelves.map(({ outputs, fd, position, bytes: room }) => ({
        outputs,
        fd,
        position,
        bytes: room,
      }));
      const finishing = this.#threads
        .run(task.kind, { ...input, shelves: sent, arenaBytes }, signal)
        .then((finished) => {
          if (task.output && output) markWritten(output, task.output);
          return {
            ...finished,
            result: blockAt(finished.result),
            outputs: takeOutputs(task, finished, store, shelves),
          };
        })
        .catch((error: unknown) => Promise.reject(explainSpill(error)))
        .finally(() => {
          cleanUp();
          this.#running.delete(settled);
        });
      const settled: Promise<unknown> = finishing.catch(() => undefined);
      this.#running.set(settled, bytes);
      return { finishing };
    } catch (error) {
      cleanUp();
      throw error;
    }
  }

  /** Tasks share the room that is kept for work. Beyond it they take turns, rather than push all else to disk. */
  #isCrowded(bytes: number): boolean {
    const total = [...this.#running.values()].reduce((sum, each) => sum + each, bytes);
    const { workRoom } = this.#budget;
    return this.#running.size > 0 && total > workRoom && !this.#budget.hasRoom(bytes - workRoom);
  }
}

async function placeInput(
  task: Task,
  store: LocalStore,
  pin: (held: Held) => void,
): Promise<{ input: PlacedInput; output?: HeldMatrix }> {
  const wanted = Object.entries(task.matrices ?? {});
  // Rows that are read in random order gain most from memory, so they have the first call on it.
  for (const [, rows] of wanted) {
    if ('part' in rows) continue;
    await store.written(rows).loadIfRoom(task.stage);
    pin(store.written(rows));
  }
  const output = task.output && (await store.matrixFor(task.output.matrix));
  if (output) pin(output);
  const matrices = mapValues(task.matrices ?? {}, (rows): PlacedRows => {
    const held = store.written(rows);
    pin(held);
    if ('part' in rows) return held.placeOfPart(rows.part);
    return {
      ...held.placeOfRows(0, rowCountOf(rows.matrix)),
      gather: { ...rows.namedBy, width: rows.matrix.width },
    };
  });
  const blocks = mapValues(task.blocks, (key) => {
    pin(store.block(key));
    return store.block(key).place;
  });
  const input = {
    params: task.params,
    blocks,
    matrices,
    output: task.output && output?.placeOfPart(task.output.part),
  };
  return { input, output };
}

function bytesNeeded({ workBytes = 0, matrices = {} }: Task, input: PlacedInput): number {
  const columns = Object.values(input.blocks).flatMap((block) => Object.values(block));
  const fromDisk = Object.entries(matrices).filter(([name]) => 'fd' in input.matrices[name]);
  return [
    ...[...columns, ...(input.output ? [input.output] : [])].map(bytesToRead),
    ...fromDisk.map(([, wanted]) => bytesWanted(wanted)),
  ].reduce((sum, bytes) => sum + bytes, workBytes);
}

function takeOutputs(
  task: Task,
  { outputs }: PlacedResult,
  store: LocalStore,
  shelves: readonly Extent[],
): Record<string, Block> {
  const inMemory: Record<string, Block> = {};
  for (const [name, place] of Object.entries(outputs)) {
    const [key, [column]] = [task.outputs?.[name], Object.values(place)];
    if (!key) throw new Error(`A task of kind "${task.kind}" has no output "${name}".`);
    const shelf = column && 'fd' in column ? shelves.find(({ file }) => file.fd === column.fd) : undefined;
    if (shelf) store.addWritten(key, place, shelf.file);
    else inMemory[key] = blockAt(place);
  }
  return inMemory;
}

function markWritten(held: HeldMatrix, part: MatrixPart): void {
  held.writtenParts.add(part.part);
  held.noteWritten(4 * partLength(part));
}

function explainSpill(error: unknown): unknown {
  if (!(error instanceof HalfstepError) || error.code !== 'SPILL_FAILED') return error;
  return explainScratchError(Object.assign(new Error(error.message), { code: error.message }), scratchRoot());
}
