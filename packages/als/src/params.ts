import { InputError } from '@halfstep/errors';
import { coldStartSchema } from '@halfstep/model';
import { z } from 'zod';

const MAX_RANK = 4000;
export const MAX_BLOCKS = 4096;

const blockCount = z.int().min(1).max(MAX_BLOCKS).optional();
const isInt64 = (text: string): boolean =>
  /^-?\d{1,19}$/.test(text) && BigInt.asIntN(64, BigInt(text)) === BigInt(text);

/** The `als` section of a job, the flags of `train` and the options of the library's `ALS`. */
export const alsSchema = z.strictObject({
  rank: z.int().min(1).max(MAX_RANK).default(10).describe('Number of latent factors'),
  maxIter: z.int().min(0).max(100_000).default(10).describe('Number of iterations'),
  regParam: z.number().min(0).default(0.1).describe("Regularisation, scaled by each row's number of ratings"),
  implicitPrefs: z
    .boolean()
    .optional()
    .describe('Treat ratings as implicit feedback; the default when there is no rating column'),
  alpha: z.number().min(0).default(1).describe('Confidence gained per unit of implicit rating'),
  nonnegative: z.boolean().default(false).describe('Keep every factor at or above zero'),
  bias: z.boolean().default(false).describe('Add a mean, a user bias and an item bias to explicit ratings'),
  regOffset: z
    .number()
    .min(0)
    .default(0)
    .describe("Share of the other side's size added to a row's count before it scales regParam"),
  regExponent: z
    .number()
    .min(0)
    .max(2)
    .default(1)
    .describe('Power of the count that scales regParam; 0 gives a flat penalty'),
  solver: z
    .enum(['exact', 'cg'])
    .default('exact')
    .describe('cg takes a few conjugate-gradient steps on long rows, which pays at high ranks'),
  tol: z
    .number()
    .min(0)
    .max(1)
    .default(0)
    .describe('Stop once an iteration lowers the loss by less than this fraction; 0 never stops early'),
  seed: z
    .union([z.int(), z.string().refine(isInt64)], 'must be a whole number that fits in 64 bits')
    .default(1994790107)
    .describe('Seed of the random start; as text when beyond 2^53'),
  init: z
    .enum(['id', 'spark', 'spark2'])
    .default('id')
    .describe("Random start: from the seed and the id, or Spark's own (3.0 and later, or 2.x)"),
  duplicates: z
    .enum(['sum', 'latest', 'keep'])
    .optional()
    .describe('What becomes of a repeated pair; by default sum if implicit and latest if explicit'),
  numBlocks: blockCount.describe(
    "Blocks of users and of items; by default chosen from the data's size, or 10 with Spark's start",
  ),
  numUserBlocks: blockCount.describe('Blocks of users, in place of numBlocks'),
  numItemBlocks: blockCount.describe('Blocks of items, in place of numBlocks'),
  checkpointInterval: z
    .int()
    .refine((interval) => interval >= 1 || interval === -1, 'must be at least 1, or -1 for no checkpoints')
    .default(10)
    .describe('Iterations between checkpoints; -1 turns them off'),
  coldStartStrategy: coldStartSchema
    .default('nan')
    .describe('What predict does with an unknown user or item: nan or drop'),
});

export type AlsSettings = z.output<typeof alsSchema>;

/** The settings with every choice that depends on the data made. */
export type AlsParams = Required<Omit<AlsSettings, 'numBlocks'>>;

/** Enough work that a task's overhead vanishes, and few enough ratings that a worker holds many blocks. */
const RATINGS_PER_BLOCK = 300_000;

const SPARK_BLOCKS = 10;

export function resolveParams(
  settings: AlsSettings,
  data: { rowCount: number; hasRating: boolean },
): AlsParams {
  const implicitPrefs = settings.implicitPrefs ?? !data.hasRating;
  const { numBlocks = settings.init === 'id' ? defaultBlockCount(data.rowCount) : SPARK_BLOCKS, ...rest } =
    settings;
  const params: AlsParams = {
    ...rest,
    implicitPrefs,
    duplicates: settings.duplicates ?? (implicitPrefs ? 'sum' : 'latest'),
    numUserBlocks: settings.numUserBlocks ?? numBlocks,
    numItemBlocks: settings.numItemBlocks ?? numBlocks,
  };
  const conflict = conflictIn(params);
  if (conflict) throw new InputError('BAD_SETTING', conflict);
  return params;
}

/** The count follows from the data alone, as the number of threads or workers must not change the model. */
function defaultBlockCount(rowCount: number): number {
  const least = rowCount < 20_000 ? 1 : 8;
  return Math.min(Math.max(2 ** Math.ceil(Math.log2(rowCount / RATINGS_PER_BLOCK)), least), MAX_BLOCKS);
}

function conflictIn({ bias, implicitPrefs, nonnegative, solver }: AlsParams): string | undefined {
  if (bias && implicitPrefs)
    return 'bias needs explicit ratings, and this model is implicit. Turn bias off, or name a rating column and turn implicitPrefs off.';
  if (bias && nonnegative)
    return 'bias and nonnegative cannot be combined, as a bias may be below zero. Turn one of them off.';
  if (nonnegative && solver === 'cg')
    return 'solver "cg" cannot keep factors nonnegative. Use solver "exact", or turn nonnegative off.';
  return undefined;
}

/** Columns of a factor row during the fit: a bias takes one more. */
export function fitWidth({ rank, bias }: Pick<AlsParams, 'rank' | 'bias'>): number {
  return bias ? rank + 1 : rank;
}
