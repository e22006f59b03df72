import { z } from 'zod';
import { abortSignal } from '../stages/stage-params.ts';
import type { FrameReadOptions } from './read-table.ts';

const text = z.string();
const bound = z.union([z.number(), text], 'It must be a number or text');

/** Types alone: the readers check the values. The build fails when a new option has no check. */
export const readOptionsSchema = z
  .strictObject({
    kinds: z.record(text, z.unknown()),
    delimiter: text,
    listSeparator: text,
    timeFormat: text,
    header: z.boolean(),
    encoding: text,
    decimal: z.enum(['.', ',']),
    onBadRows: z.enum(['fail', 'skip']),
    signal: abortSignal,
    table: text,
    query: text,
    predicates: z.array(text),
    partitionColumn: text,
    lowerBound: bound,
    upperBound: bound,
    numPartitions: z.int(),
    user: text,
    password: text,
    sslMode: text,
    sslCa: text,
    sslCert: text,
    sslKey: text,
    sessionInitStatement: text,
    queryTimeout: z.number(),
    expectedColumns: z.array(text),
    keepsEmptyRows: z.boolean(),
    limit: z.int(),
    pickColumns: z.custom((value) => typeof value === 'function', 'It must be a function'),
  } satisfies Record<keyof FrameReadOptions, z.ZodType>)
  .partial();
