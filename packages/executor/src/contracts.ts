import type { ArrayType, NumberArray } from '@halfstep/resources';

export type Column = NumberArray;

/** Named columns of any lengths. Nobody changes a block once it is stored. */
export type Block = Readonly<Record<string, Column>>;

/**
 * A dense float32 matrix that tasks write part by part. With `bounds` [0, 2, 5], part 0 is rows 0 and 1, and
 * part 1 is rows 2 to 4. A part may be empty. Writing a part again must give it the same values.
 */
export interface Matrix {
  readonly key: string;
  readonly width: number;
  readonly bounds: readonly number[];
  /**
   * Matrices of one series have the same shape, and are read in turn by much the same tasks. A worker then fetches
   * the rows that it read of the last one as soon as they are stored, while other parts are still being made.
   */
  readonly series?: string;
}

export interface MatrixPart {
  readonly matrix: Matrix;
  readonly part: number;
}

/**
 * The rows of a matrix that an Int32 column of one of the task's blocks names. The handler finds row
 * `column[i]` of the array that it gets: either the whole matrix, or those rows alone with the column renumbered.
 */
export interface MatrixRows {
  readonly matrix: Matrix;
  readonly namedBy: { readonly block: string; readonly column: string };
  /** At least the number of distinct rows. */
  readonly count: number;
}

export interface PutOptions {
  /** The block is short-lived, or its owner keeps it anyway, so that moving it to disk would gain nothing. */
  readonly staysInMemory?: boolean;
}

/** Holds one session's blocks and matrices. Reading what is missing or damaged rejects with `BlockLostError`. */
export interface BlockStore {
  put(key: string, block: Block, options?: PutOptions): Promise<void>;
  get(key: string): Promise<Block>;
  putPart(part: MatrixPart, values: Float32Array): Promise<void>;
  /** The values may be a view that lasts only until the matrix is deleted. */
  getPart(part: MatrixPart): Promise<Float32Array>;
  /** Removes a block or a whole matrix, if it is there. No running task may be using it; its key is not used again. */
  delete(key: string): Promise<void>;
}

/** A task is a pure function of the inputs that it names, so running it twice is harmless. */
export interface Task {
  /** The name of its handler in the thread entry. */
  readonly kind: string;
  /** Must be small and plain JSON, as it is sent with every attempt. */
  readonly params: unknown;
  /** For events and logs. */
  readonly stage: string;
  /** Tasks that share this number and the first key in `blocks` read the same data, so share a worker. */
  readonly block: number;
  /** Store keys, under the names by which the handler knows them. */
  readonly blocks: Readonly<Record<string, string>>;
  readonly matrices?: Readonly<Record<string, MatrixPart | MatrixRows>>;
  readonly output?: MatrixPart;
  /** The keys of the blocks that the handler may store, under the names by which it knows them. */
  readonly outputs?: Readonly<Record<string, string>>;
  /** A bound on the memory that the handler takes, with the blocks that it stores and its result. */
  readonly workBytes?: number;
  /** Stays with the driver, for messages. Only the task's creator knows which settings make it smaller. */
  readonly advice?: SizeAdvice;
}

/** Each remedy completes a message, as in "…, or start a worker with more memory". */
export interface SizeAdvice {
  /** A clause such as "use more blocks". */
  readonly toShrink: string;
  /** What the job's largest task needs, so that a suggested cap is enough for all. */
  readonly mostBytes?: number;
  /** What the driver holds meanwhile, which a task on one of its threads cannot have. */
  readonly besideBytes?: number;
  /** The start of a sentence on how to make the task fit into `room`. Both sizes are in bytes. */
  toFit(size: { readonly bytes: number; readonly room: number }): string;
}

export type Borrow = <T extends Column>(type: ArrayType<T>, length: number) => T;

export interface TaskInput {
  readonly params: unknown;
  readonly blocks: Readonly<Record<string, Block>>;
  readonly matrices: Readonly<Record<string, Float32Array>>;
  /** The handler must fill all of this array, with final values alone. It is empty when the task names no output. */
  readonly output: Float32Array;
  /** The handler adds the blocks that it stores here. */
  readonly outputs: Record<string, Block>;
  /** Lends an array, which is not zeroed, until the task ends. Results may be views of it. */
  readonly borrow: Borrow;
}

/** Runs on a pool thread. What it returns goes to the driver. */
export type TaskHandler = (input: TaskInput) => Block;

/** Told how far a step of some work has got. It may be called very often. */
export type OnProgress = (step: string, done: number, total: number) => void;

export interface TaskReport {
  readonly stage: string;
  readonly block: number;
  readonly worker: string;
  /** Counts from 1. */
  readonly attempt: number;
  /** Epoch milliseconds. */
  readonly startedAt: number;
  readonly fetchSeconds: number;
  readonly solveSeconds: number;
  readonly storeSeconds: number;
  readonly fetchedBytes: number;
  readonly storedBytes: number;
}

export type ExecutorEvent =
  | ({ readonly type: 'task' } & TaskReport)
  | {
      readonly type: 'retry';
      readonly stage: string;
      readonly block: number;
      readonly worker: string;
      readonly reason: string;
    }
  /** The job can make no progress for now. The message says why, and what would help. */
  | { readonly type: 'waiting'; readonly message: string };

export interface SessionOptions {
  /** Shown in status listings and logs. */
  readonly name: string;
  /** A sentence on how much room the job needs, for the message of a full store. */
  readonly storeNeeds?: string;
  /** Tasks are sure to come, so local threads start at once, while the driver is still reading. */
  readonly expectsTasks?: boolean;
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: ExecutorEvent) => void;
}

/** One job's share of an executor. */
export interface Session {
  readonly store: BlockStore;
  /** Runs tasks on the driver's own threads, for work that would take its data to a worker only to bring it back. */
  readonly onDriver: Session;
  /** How many tasks can compute at once just now; at least 1. */
  readonly slots: number;
  /** The memory that a task should keep to, where its creator is free to choose its size. */
  readonly taskBytes: number;
  /** The most memory that a task can count on, with the blocks that it shares with others. */
  readonly roomBytes: number;
  /**
   * Rejects with `BlockLostError` when an input is gone, with the handler's error when it throws, and with
   * the signal's reason on abort. The executor itself retries a task whose worker is lost.
   */
  run(task: Task): Promise<Block>;
  /** Drops waiting tasks and everything stored. */
  close(): Promise<void>;
}

export interface Executor {
  open(options: SessionOptions): Promise<Session>;
  close(): Promise<void>;
}
