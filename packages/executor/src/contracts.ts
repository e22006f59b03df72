export type Column = Float32Array | Float64Array | Int32Array | Uint8Array;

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
}

export interface MatrixPart {
  readonly matrix: Matrix;
  readonly part: number;
}

/**
 * Some rows of a matrix, named by an Int32 column of one of the task's blocks that holds ascending
 * [start, end) pairs. The task gets an array of the whole matrix's shape, in which only those rows are defined.
 */
export interface MatrixRows {
  readonly matrix: Matrix;
  readonly runs: { readonly block: string; readonly column: string };
}

/** Holds one session's blocks and matrices. Reading what is missing or damaged rejects with `BlockLostError`. */
export interface BlockStore {
  put(key: string, block: Block): Promise<void>;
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
  /** Stays with the driver, for messages. Only the task's creator knows which settings make it smaller. */
  readonly advice?: SizeAdvice;
}

/** Each remedy completes a message, as in "…, or start a worker with more memory". */
export interface SizeAdvice {
  /** A clause such as "use more blocks". */
  readonly toShrink: string;
  /** The start of a sentence on how to make the task fit into `room`. All three sizes are in bytes. */
  toFit(size: { readonly blocks: number; readonly matrices: number; readonly room: number }): string;
}

export interface TaskInput {
  readonly params: unknown;
  readonly blocks: Readonly<Record<string, Block>>;
  readonly matrices: Readonly<Record<string, Float32Array>>;
  /** The handler must fill all of this array. It is empty when the task names no output. */
  readonly output: Float32Array;
}

/** Runs on a pool thread. What it returns goes to the driver. */
export type TaskHandler = (input: TaskInput) => Block;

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
  readonly signal?: AbortSignal;
  readonly onEvent?: (event: ExecutorEvent) => void;
}

/** One job's share of an executor. */
export interface Session {
  readonly store: BlockStore;
  /** How many tasks can compute at once just now; at least 1. */
  readonly slots: number;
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
