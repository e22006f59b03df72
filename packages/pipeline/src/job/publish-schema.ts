import { toJsonSchema } from '@halfstep/errors';
import { MAX_TOP, maxPerSchema, SIMILAR_BY } from '@halfstep/serving';
import { z } from 'zod';
import { idList, location, withShortForm } from './fields.ts';

export const MAX_DESTINATIONS = 20;

const destinations = withShortForm(
  z.array(location).min(1).max(MAX_DESTINATIONS),
  { 'x-path': true },
  (only) => [only],
);
const to = destinations.describe('Files (.csv, .parquet, .jsonl), mysql:// tables and redis:// keys');
const top = z.int().min(1).max(MAX_TOP);

export const similarFields = {
  by: z
    .enum(SIMILAR_BY)
    .optional()
    .describe('What makes items alike; factors by default, or cooccurrence with interactions.basketCol'),
  top: top.default(10).describe('Neighbours for each item'),
  minScore: z.number().min(-1).max(1).optional().describe('Leave out neighbours whose cosine is below this'),
  approximate: z.boolean().optional().describe('Miss about 1 neighbour in 20, where that saves time'),
};
const oneSimilar = withShortForm(z.strictObject({ to, ...similarFields }), { 'x-path': true }, (only) => ({
  to: only,
}));

const similar = z
  .preprocess((value) => [value].flat(), z.array(oneSimilar).min(1))
  .meta({ 'x-short': { ...toJsonSchema(oneSimilar), $schema: undefined } }) as z.ZodType<
  z.output<typeof oneSimilar>[],
  z.input<typeof oneSimilar> | z.input<typeof oneSimilar>[]
>;

const factors = z
  .strictObject({
    items: destinations.optional().describe('Where the vectors of the items that may be recommended go'),
    users: destinations.optional().describe("Where the users' vectors go"),
  })
  .refine(({ items, users }) => items ?? users, 'must have items or users, each with a place to write to');

const fallback = z.strictObject({
  to,
  top: top.optional().describe("Items in the list; by default as many as in a user's"),
});

/** The `publish` section of a job. */
export const publishSchema = z.strictObject({
  to: destinations
    .optional()
    .describe("Where users' lists go: files (.csv, .parquet, .jsonl), mysql:// tables and redis:// keys"),
  top: top.default(10).describe('Items for each user'),
  includeSeen: z.boolean().default(false).describe("Keep each user's training items in the lists"),
  allow: idList.optional().describe('Recommend only these items: ids, a file of them, or a mysql:// query'),
  block: idList.optional().describe('Never recommend these items: ids, a file of them, or a mysql:// query'),
  maxPer: maxPerSchema
    .optional()
    .describe('By column of the items table, the most items of one value in a list'),
  coldUsers: z
    .enum(['skip', 'popular'])
    .default('skip')
    .describe('Whether users that cleaning dropped get no list, or the most popular items'),
  similar: similar.optional().describe("Each item's neighbours; a list of such sections gives several kinds"),
  factors: withShortForm(factors, { 'x-path': true }, (items) => ({ items }))
    .optional()
    .describe('Ids with their vectors, for a vector store; a place alone gets those of the items'),
  fallback: withShortForm(fallback, { 'x-path': true }, (only) => ({ to: only }))
    .optional()
    .describe('The list for a visitor of whom nothing is known'),
  escapeFormulas: z.boolean().default(true).describe('In CSV, make inert what a spreadsheet would run'),
});

export type PublishSettings = z.output<typeof publishSchema>;
