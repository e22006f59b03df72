import { callbackRule, signalRule } from '@halfstep/errors';
import { z } from 'zod';
import type { FrameReadOptions } from './read-table.ts';

const text = z.string();
const bound = z.union([z.number(), text], 'must be a number or text');

/** Checks only types, as the readers check values. `satisfies` fails the build if an option is missing. */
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
    signal: signalRule,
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
    pickColumns: callbackRule,
  } satisfies Record<keyof FrameReadOptions, z.ZodType>)
  .partial();
