import { z } from 'zod';

/** Raised whenever a message or a stored value changes its form. */
export const PROTOCOL = 4;

const count = z.int().min(0);
const amount = z.number().min(0);

/** Every version of the protocol keeps these fields, so that a worker of another version can be refused by name. */
export const buildSchema = z.object({ protocol: z.int(), version: z.string() });
export type Build = z.output<typeof buildSchema>;

/** The halfstep version must match as well as the protocol, since it decides what a task computes. */
export function sameBuild(left: Build, right: Build): boolean {
  return left.protocol === right.protocol && left.version === right.version;
}

export function describeBuild({ protocol, version }: Build): string {
  return `halfstep ${version} (protocol ${protocol})`;
}

export const workerSchema = buildSchema.extend({
  /** A worker takes a new id each time that it joins, so an id whose lease has lapsed never returns. */
  id: z.string(),
  /** Its host and process id. */
  name: z.string(),
  cores: z.int().min(1),
  kernel: z.string(),
  memoryBytes: count,
  /** The part of its memory that holds blocks and matrices. */
  cacheBytes: count,
  cachedBytes: count,
  peakRssBytes: count,
  activeTasks: count,
  finishedTasks: count,
  draining: z.boolean(),
  startedAt: amount,
});
export type WorkerRecord = z.output<typeof workerSchema>;

export const jobSchema = z.object({
  id: z.string(),
  name: z.string(),
  /** The driver's host and process id. */
  driver: z.string(),
  startedAt: amount,
  ttlMs: count,
  stage: z.string().optional(),
  pendingTasks: count,
  activeTasks: count,
  finishedTasks: count,
  /** Why the job is blocked, with the remedy. */
  waiting: z.string().optional(),
});
export type JobRecord = z.output<typeof jobSchema>;

const blockSchema = z.object({ key: z.string(), bytes: count });
export type StoredBlock = z.output<typeof blockSchema>;

/** Its bounds are a block, since they number as many as its tasks and would otherwise outweigh them all. */
const matrixSchema = z.object({
  key: z.string(),
  width: z.int().min(1),
  bounds: blockSchema,
  series: z.string().optional(),
});
export type StoredMatrix = z.output<typeof matrixSchema>;
const partSchema = z.object({ matrix: matrixSchema, part: count });
const rowsSchema = z.object({
  matrix: matrixSchema,
  namedBy: z.object({ block: z.string(), column: z.string() }),
  count,
});

/** An order asks a worker for one attempt at one task. A BullMQ job carries a list of them. */
export const orderSchema = buildSchema.extend({
  job: z.string(),
  jobName: z.string(),
  ticket: count,
  ttlMs: count,
  /** Store keys that this worker has used and the driver has since deleted. */
  forget: z.array(z.string()),
  /** The job has no other worker, so this one will itself read whatever it makes. */
  isAlone: z.boolean(),
  kind: z.string(),
  params: z.unknown().optional(),
  stage: z.string(),
  block: z.int(),
  blocks: z.record(z.string(), blockSchema),
  matrices: z.record(z.string(), z.union([partSchema, rowsSchema])),
  output: partSchema.optional(),
  outputs: z.record(z.string(), z.string()).optional(),
  workBytes: amount.optional(),
  /** The least memory that the task needs. */
  bytes: amount,
});
export type Order = z.output<typeof orderSchema>;
export type TaskData = Pick<Order, 'blocks' | 'matrices' | 'output' | 'outputs' | 'workBytes' | 'bytes'>;

const outcomeSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('done'),
    /** Absent when the result is small enough to travel in the reply. */
    result: blockSchema.optional(),
    outputs: z.array(blockSchema),
    report: z.object({
      startedAt: amount,
      fetchSeconds: amount,
      solveSeconds: amount,
      storeSeconds: amount,
      fetchedBytes: count,
      storedBytes: count,
    }),
  }),
  z.object({
    type: z.literal('failed'),
    failure: z.object({ message: z.string(), code: z.string().optional(), badInput: z.boolean() }),
  }),
  z.object({ type: z.literal('lost'), key: z.string(), reason: z.string() }),
  /** Redis had no room for what the task made. */
  z.object({ type: z.literal('full') }),
  /** The worker is leaving, and did not do the task. It names a problem unless it was asked to leave. */
  z.object({ type: z.literal('returned'), problem: z.string().optional() }),
]);
export type Outcome = z.output<typeof outcomeSchema>;

export const repliesSchema = z.array(
  z.object({
    ticket: count,
    outcome: outcomeSchema,
    /** The name, type and length of each column of a result that travels with the reply. */
    columns: z.array(
      z.tuple([z.string(), z.enum(['Float32Array', 'Float64Array', 'Int32Array', 'Uint8Array']), count]),
    ),
  }),
);

/** Returns undefined if the text is not JSON or does not match the schema. */
export function parseMessage<T>(schema: z.ZodType<T>, text: string): T | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
