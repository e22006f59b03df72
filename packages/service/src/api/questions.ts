import { filterSchema, maxPerSchema } from '@halfstep/serving';
import { z } from 'zod';

const [MAX_HISTORY, MAX_LISTED_IDS] = [10_000, 10_000];

export const text = z.string().min(1).max(2000);
const idInJson = z
  .union([text, z.int()], 'must be text, or a whole number of up to 15 digits')
  .transform(String);

const event = z.strictObject({
  item: idInJson,
  rating: z.number().optional(),
  event: z.string().max(2000).optional().describe('One of the events of clean.eventWeights'),
  time: z
    .union([text, z.number()], 'must be a date such as 2024-03-31T18:00:00Z, or a number since 1970')
    .optional()
    .describe('ISO 8601, or seconds or milliseconds since 1970; by default just now'),
});

/** Whom a list is for. */
export const query = {
  user: idInJson
    .nullish()
    .transform((user) => user ?? undefined)
    .describe('A user whose stored history the events add to'),
  history: z
    .array(z.preprocess((given) => (typeof given === 'object' ? given : { item: given }), event))
    .max(MAX_HISTORY)
    .default([])
    .describe('Events, or only their items; oldest first, unless they have times'),
};

const [ALLOW, BLOCK] = ['Only these items, by id or name', 'Never these items'];

export const narrowingInJson = {
  filter: filterSchema
    .optional()
    .describe('By column of the items table, a value or a list of which any will do'),
  maxPer: maxPerSchema.optional().describe('By column of the items table, the most items of one value'),
  allow: z.array(idInJson).max(MAX_LISTED_IDS).optional().describe(ALLOW),
  block: z.array(idInJson).max(MAX_LISTED_IDS).optional().describe(BLOCK),
};

/** In a URL, each of these may be repeated. */
export const narrowingInUrl = {
  filter: z.array(text).optional().describe('COLUMN=VALUE; of several values for one column, any will do'),
  maxPer: z.array(text).optional().describe('COLUMN=N: at most N items of one value'),
  allow: z.array(text).optional().describe(ALLOW),
  block: z.array(text).optional().describe(BLOCK),
};
