import { alsSchema } from '@halfstep/als';
import { toJsonSchema, type SchemaNode } from '@halfstep/errors';
import { SPLIT_METHODS } from '@halfstep/interactions';
import { profileFields, rankerSchema } from '@halfstep/ranker';
import { z } from 'zod';
import {
  column,
  columnFields,
  idList,
  labelColumnFields,
  location,
  metricList,
  metricName,
  tableFields,
  withShortForm,
} from './fields.ts';
import { publishSchema } from './publish-schema.ts';
import { refreshInterval } from './refresh-interval.ts';

/** A job's name becomes a folder's, so it can hold nothing that a path would interpret. */
export const jobName = z
  .string()
  .regex(
    /^[A-Za-z0-9][\w.-]{0,63}$/,
    'must be up to 64 letters, digits, ".", "_" or "-", from a letter or digit on',
  );

const fraction = z.number().gt(0).lt(1);
const count = z.int().min(0).optional();
const instant = z.string().optional();

function table<Shape extends z.ZodRawShape>(
  shape: Shape,
): ReturnType<typeof withShortForm<z.ZodObject<typeof tableFields & Shape, z.core.$strict>>> {
  return withShortForm(z.strictObject({ ...tableFields, ...shape }), { 'x-path': true }, (source) => ({
    source,
  }));
}

const interactionFields = {
  ...columnFields,
  eventCol: column.optional().describe('The column of event types, for clean.eventWeights'),
  basketCol: column.optional().describe('The column of orders or sessions, within which items then co-occur'),
  ...labelColumnFields,
};
const interactions = table(interactionFields);

/** How to read a source of interactions, for those who are given the source itself apart. */
export const interactionOptionsSchema = z
  .strictObject({ ...tableFields, ...interactionFields })
  .omit({ source: true });

const entityFields = {
  idCol: column.optional().describe('The column of ids; found by its usual names'),
  labelCol: column.optional().describe('The column of names; found by its usual names'),
  ...profileFields,
};

export const cleanSchema = z.strictObject({
  blockUsers: idList.optional().describe('Users whose rows are dropped: ids, or a file of them'),
  blockItems: idList.optional().describe('Items whose rows are dropped: ids, or a file of them'),
  minRating: z.number().optional().describe('Drop rows rated below this'),
  maxRating: z.number().optional().describe('Drop rows rated above this'),
  eventWeights: z.record(z.string(), z.number()).optional().describe('A weight for each event type'),
  unlistedEvents: z
    .enum(['error', 'drop'])
    .optional()
    .describe('Whether an event with no weight is an error (the default), or is dropped'),
  minItemCount: count.describe('Drop items with fewer users than this'),
  maxItemCount: count.describe('Drop items with more users than this'),
  minUserCount: count.describe('Then drop users with fewer items than this'),
  maxUserCount: count.describe('Then drop users with more items than this'),
  untilStable: z.boolean().optional().describe('Repeat the count filters until they drop nothing'),
  logScale: z.boolean().optional().describe('Turn each rating r into ln(1 + r)'),
  halfLife: z
    .string()
    .optional()
    .describe('For implicit feedback: the age at which a row counts half, such as 30d'),
  asOf: instant.describe(
    'Ages are measured from this date, and later rows dropped; the latest time by default',
  ),
});

const folds = z.int().min(2).max(100);

const split = z.strictObject({
  by: z
    .enum([...SPLIT_METHODS, 'kFold'])
    .default('random')
    .describe('How rows are held out'),
  testFraction: fraction.optional().describe('The share to hold out; 0.2 by default'),
  cutoff: instant.describe('For time, in place of the fraction: the first moment of the test rows'),
  given: z.int().min(1).optional().describe('For givenN: the items that each user keeps for training'),
  folds: folds.optional().describe('For kFold: the number of folds; 5 by default'),
  seed: z.int().default(0).describe('Seed of the draw'),
});

const range = z.strictObject({
  min: z.number(),
  max: z.number(),
  log: z.boolean().optional(),
  integer: z.boolean().optional(),
});
const values = z.array(z.unknown()).min(1);

export const AUTO_KEYS = ['als.rank', 'als.regParam', 'als.alpha'] as const;

const tune = z.strictObject({
  grid: z.record(z.string(), values).optional().describe('Values for each key; every combination is tried'),
  random: z
    .record(z.string(), z.union([values, range], 'must be a list of values, or { min, max, log, integer }'))
    .optional()
    .describe('Values, or { min, max, log, integer }, for each key; drawn at random'),
  auto: z
    .union(
      [z.literal(true), z.array(z.enum(AUTO_KEYS)).min(1)],
      `must be true, or a list from ${AUTO_KEYS.join(', ')}`,
    )
    .optional()
    .describe('Search rank, regParam and alpha with no grid, or only the keys listed'),
  trials: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe('For random and auto: the number of trials; 30 by default'),
  folds: folds.optional().describe('Score each trial on this many folds, in place of one validation split'),
  validationFraction: fraction
    .optional()
    .describe('The share of the training rows to validate on; 0.2 by default'),
  metric: metricName.optional().describe("The metric to improve; by default evaluate's first"),
  seed: z.int().default(0).describe('Seed of the folds and the draws'),
});

export const evaluateFields = {
  metrics: metricList
    .optional()
    .describe('By default ndcg@30, recall@30 and precision@30 if implicit; rmse, mae and r2 if explicit'),
  includeSeen: z.boolean().optional().describe("Keep each user's training items in the lists, as Spark does"),
  relevantFrom: z.number().optional().describe('The lowest rating that makes a test item relevant'),
  coldUsers: z
    .enum(['skip', 'popular'])
    .optional()
    .describe('Whether users the model never saw are skipped (the default), or served popular items'),
};

/** As `warmStart`, the job's own live version. */
export const LIVE = 'live';

const share = z.number().min(0).max(1);

const gates = z.strictObject({
  minRows: z.int().min(1).default(1).describe('The fewest rows that cleaning may leave'),
  maxRowDrop: share.default(0.5).describe("The largest share of the live version's rows that may be gone"),
  maxUserDrop: share
    .optional()
    .describe('The largest share of its users that may be gone; 0.3, or maxRowDrop if that was raised'),
  metric: metricName
    .optional()
    .describe("The metric that floor, maxDrop and beatBaseline judge; by default evaluate's first"),
  floor: z
    .number()
    .optional()
    .describe('Its worst value that may go live; a ceiling for errors such as rmse'),
  maxDrop: share
    .default(0.2)
    .describe(
      "The largest share by which it may be worse than the live version's, beyond noise and a harder test",
    ),
  beatBaseline: z
    .boolean()
    .default(false)
    .describe('Refuse a model that is clearly worse than the most popular items'),
  minUsers: z.int().min(1).default(30).describe('The fewest scored users that maxDrop and beatBaseline need'),
});

const webhook = z.string().check(({ value, issues }) => {
  if (!/^https?:\/\//.test(value) || !URL.canParse(value))
    issues.push({ code: 'custom', input: value, message: 'must be an http:// or https:// URL' });
});

const schedule = z.strictObject({
  cron: z.string().min(1).describe('When to run, such as "0 3 * * *"'),
  tz: z.string().default('UTC').describe('The time zone of cron, such as Asia/Taipei'),
});

/** The one schema of a job: its validation, the command line's flags, the JSON Schema and the reference page. */
export const jobSchema = z.strictObject({
  $schema: z.string().optional().describe('For editors; ignored'),
  name: jobName.optional().describe('Names its runs, model versions and schedule'),
  interactions: interactions.describe('The ratings, clicks or stars'),
  users: table(entityFields).optional().describe('A table with a row for each user'),
  items: table({
    ...entityFields,
    refresh: refreshInterval
      .optional()
      .describe('How often the service reads this table and the allow and block lists again, such as 5m'),
  })
    .optional()
    .describe('A table with a row for each item'),
  clean: cleanSchema.prefault({}).describe('Which rows count, and how much'),
  split: split.optional().describe('Hold rows out for evaluation; the final model is refitted on all'),
  als: alsSchema.prefault({}).describe('The fit'),
  ranker: rankerSchema
    .optional()
    .describe('A second stage, which orders candidates from several sources; {} has defaults'),
  warmStart: z
    .union([z.literal(LIVE), location], 'must be "live", or the folder of a model')
    .optional()
    .describe('An earlier model whose factors the final fit starts from; "live" is the live version, if any'),
  tune: withShortForm(tune, { const: 'auto' }, (text) => (text === 'auto' ? { auto: true } : text))
    .optional()
    .describe('Search for better settings of clean, als and ranker; "auto" needs no grid'),
  evaluate: z
    .strictObject({
      ...evaluateFields,
      test: table(columnFields).optional().describe('Test rows, in place of a split'),
    })
    .optional()
    .describe('Score the model on held-out rows'),
  publish: publishSchema.optional().describe("The rules of the model's lists, and where to write them"),
  gates: gates.optional().describe('What a named job must pass to be published and go live'),
  keepVersions: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe(
      'Good versions to keep, and as many rejected ones, besides the live one and the one before it; 7 by default',
    ),
  webhook: webhook.optional().describe('A URL to POST the outcome of each run to; it is treated as a secret'),
  schedule: schedule.optional().describe('When the driver service runs this job'),
});

/** A job as users write it. */
export type JobSettings = z.input<typeof jobSchema>;
/** A checked job, with its defaults filled in. */
export type Job = z.output<typeof jobSchema>;

let jsonSchema: SchemaNode | undefined;

export function jobJsonSchema(): SchemaNode {
  jsonSchema ??= toJsonSchema(jobSchema.meta({ title: 'halfstep job' }));
  return jsonSchema;
}
