import { messageOf } from '@halfstep/errors';
import { parseMetric } from '@halfstep/evaluation';
import type { Source } from '@halfstep/tables';
import { z } from 'zod';

/** A file or a URL. In a job file, a relative path starts at the file. */
export const location = z.string().min(1).meta({ 'x-path': true });

/** The library may also give rows or an Arrow table, which the reader checks. */
const source = z
  .custom<Source>(
    (value) => (typeof value === 'string' ? value !== '' : typeof value === 'object' && value !== null),
    'must be a file, glob, folder or mysql:// URL',
  )
  .meta({ type: 'string', 'x-path': true, description: 'A file, glob, folder or mysql:// URL' });

export const column = z.union([z.string(), z.int().min(1)], 'must be a column name, or a position from 1');

export const idList = z.union(
  [z.array(z.union([z.string(), z.int()]).transform(String)), location],
  'must be a list of ids, or a file of them',
);

export const metricName = z.string().check(({ value, issues }) => {
  try {
    parseMetric(value);
  } catch (error) {
    issues.push({ code: 'custom', input: value, message: messageOf(error) });
  }
});

/** Lets one piece of text stand for the longer form that `expand` makes of it. */
export function withShortForm<Schema extends z.ZodType>(
  schema: Schema,
  short: Readonly<Record<string, unknown>>,
  expand: (text: string) => unknown,
): z.ZodType<z.output<Schema>, z.input<Schema> | string> {
  return z
    .preprocess((value) => (typeof value === 'string' ? expand(value) : value), schema)
    .meta({ 'x-short': { type: 'string', ...short } }) as z.ZodType<
    z.output<Schema>,
    z.input<Schema> | string
  >;
}

export const metricList = withShortForm(z.array(metricName).min(1).max(100), {}, (text) =>
  text.split(',').map((name) => name.trim()),
);

export const fileFields = {
  delimiter: z.string().min(1).optional().describe('What separates the columns of a text file; detected'),
  header: z.boolean().optional().describe('Whether a text file names its columns; detected'),
  encoding: z.string().optional().describe('The encoding of a text file, such as windows-1252; detected'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark of a text file; detected'),
  onBadRows: z
    .enum(['fail', 'skip'])
    .optional()
    .describe('Whether a bad row stops the job (the default), or is counted and left out'),
};

const bound = z.union([z.number(), z.string()]).optional();

export const mysqlFields = {
  table: z.string().optional().describe('MySQL: the table or view to read'),
  query: z.string().optional().describe('MySQL: a SELECT to read in place of a table'),
  predicates: z.array(z.string()).optional().describe('MySQL: a WHERE clause for each part to read'),
  partitionColumn: z.string().optional().describe('MySQL: the column whose ranges are read in parallel'),
  lowerBound: bound.describe('MySQL: where the ranges start; no row is left out'),
  upperBound: bound.describe('MySQL: where the ranges end; no row is left out'),
  numPartitions: z.int().min(1).optional().describe('MySQL: the number of ranges'),
};

export const tableFields = {
  source,
  ...fileFields,
  ...mysqlFields,
  user: z.string().optional().describe("MySQL: the account, in place of the URL's"),
  password: z.string().optional().describe('MySQL: its password, taken with no percent-decoding'),
  sslMode: z.string().optional().describe("MySQL: whether to use TLS, by Connector/J's names"),
  sslCa: location.optional().describe("MySQL: a PEM file of the server's certificate authority"),
  sslCert: location.optional().describe('MySQL: a PEM file of a client certificate'),
  sslKey: location.optional().describe("MySQL: a PEM file of that certificate's key"),
  sessionInitStatement: z.string().optional().describe('MySQL: SQL to run on each new connection'),
  queryTimeout: z.int().min(0).optional().describe('MySQL: seconds that the server may stay silent'),
};

export const columnFields = {
  userCol: column.optional().describe('The column of user ids; found by its usual names'),
  itemCol: column.optional().describe('The column of item ids; found by its usual names'),
  ratingCol: column.optional().describe('The column of ratings; "" makes every row count as 1'),
  timeCol: column.optional().describe('The column of times; "" for none'),
  timeFormat: z
    .string()
    .optional()
    .describe(
      'seconds, milliseconds, microseconds, nanoseconds, excel, day-first, month-first or a strptime pattern; detected',
    ),
};

export const labelColumnFields = {
  userLabelCol: column.optional().describe("A column of the users' names, such as logins"),
  itemLabelCol: column.optional().describe("A column of the items' names, such as titles"),
};
