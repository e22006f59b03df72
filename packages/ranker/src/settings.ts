import { logisticSchema } from '@halfstep/features';
import { moreLikeThisSchema } from '@halfstep/search';
import { z } from 'zod';
import { SOURCE_NAMES } from './sources/names.ts';

const MAX_COLUMNS = 100;
const MAX_SQL_LENGTH = 10_000;

const days = z.number().positive().optional();
const logistic = logisticSchema.shape;

/** The `ranker` section of a job. */
export const rankerSchema = z.strictObject({
  sources: z
    .array(z.enum(SOURCE_NAMES))
    .min(1)
    .optional()
    .describe('Where candidates come from; by default every source that the data allows'),
  candidates: z.int().min(1).max(2000).default(100).describe('Items that each source proposes to a user'),
  recent: z
    .int()
    .min(1)
    .max(1000)
    .default(50)
    .describe("How many of a user's newest items are their recent history; without times, all are"),
  neighbours: z.int().min(1).max(2000).default(100).describe('For similarUsers: how many users to follow'),
  trendingDays: days.describe(
    'For trending: the age at which a row counts half; a tenth of the median age by default',
  ),
  curators: z
    .array(z.union([z.string(), z.int()]).transform(String))
    .min(1)
    .max(1000)
    .optional()
    .describe('For curation: the ids of the users whose latest picks are proposed'),
  content: moreLikeThisSchema
    .extend({
      maxDocFreq: z
        .int()
        .min(1)
        .default(10_000)
        .describe('Ignore terms that more items have, which say little and cost much'),
      url: z
        .string()
        .min(1)
        .optional()
        .describe('An OpenSearch or Elasticsearch alias to search, as https://user:password@host:9200/alias'),
    })
    .prefault({})
    .describe('For content: the options of "more like this"'),
  word2vec: z
    .strictObject({
      vectorSize: z.int().min(1).max(1024).default(50).describe('Values in a word vector'),
      windowSize: z.int().min(1).default(5).describe('Words on each side that count as context'),
      minCount: z.int().min(1).default(5).describe('Ignore rarer words'),
      maxIter: z.int().min(1).max(1000).default(5).describe('Passes over the text'),
    })
    .optional()
    .describe('Also match text by Word2Vec vectors learned from the text columns'),
  labelsBy: z
    .enum(['user', 'userTime', 'time'])
    .optional()
    .describe('How training rows are set aside as labels; by time if the job splits by time'),
  labelFraction: z.number().gt(0).lt(1).default(0.2).describe('The share of the training rows set aside'),
  maxUsers: z
    .int()
    .min(4)
    .max(1_000_000)
    .default(10_000)
    .describe('The most users to learn from; a quarter of them validate the ranker'),
  negatives: z
    .enum(['candidates', 'popular'])
    .default('candidates')
    .describe('Negative rows: the candidates, or the most popular items, that a user did not take'),
  negativeRatio: z.number().gt(0).max(100).default(1).describe('For popular: negatives for each positive'),
  positiveWeight: z.number().positive().max(1e6).default(1).describe('The weight of a positive row'),
  negativeWeight: z.number().positive().max(1e6).default(1).describe('The weight of a negative row'),
  weightDays: days.describe("The age at which a positive row's weight halves; by default it never does"),
  regParam: z.number().min(0).default(1e-4).describe('Strength of the penalty on the weights'),
  elasticNetParam: logistic.elasticNetParam,
  maxIter: logistic.maxIter,
  tol: logistic.tol,
  standardization: z
    .boolean()
    .default(false)
    .describe('Penalise weights as if features had unit variance, which lets rare categories overfit'),
  seed: z.int().default(0).describe('Seed of the labels, the validation users and Word2Vec'),
});

export type RankerSettings = z.output<typeof rankerSchema>;

const columns = z.array(z.string().min(1)).max(MAX_COLUMNS).optional();
const sql = z.string().min(1).max(MAX_SQL_LENGTH);

/** What a job's `users` and `items` say of their columns. */
export const profileFields = {
  numeric: columns.describe('Columns of numbers, for where and the ranker, which logs heavy tails'),
  boolean: columns.describe('Columns of true and false, for filters and the ranker'),
  categorical: columns.describe('Columns with one category a row, for filters and the ranker'),
  list: columns.describe('Columns of tags, as lists or joined by "," or "|", for filters and the ranker'),
  text: columns.describe('Columns of free text, for similar items and the ranker'),
  time: columns.describe('Columns of times, for where and the ranker, which uses their ages at the cut-off'),
  derive: z
    .record(z.string().min(1), sql)
    .optional()
    .describe('More columns, each an SQL expression that may use __cutoff and __count'),
  where: sql
    .optional()
    .describe('An SQL condition for items to be recommended, or for users that the ranker learns from'),
  minCount: z
    .record(z.string(), z.int().min(1))
    .optional()
    .describe('For the ranker: by column, the fewest rows that earn a category its own weight; 5 by default'),
};

export type ProfileSettings = z.output<z.ZodObject<typeof profileFields>>;
