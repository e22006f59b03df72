import { z } from 'zod';

/** The options of `more_like_this`, under Elasticsearch's names in camel case. */
export const moreLikeThisSchema = z.strictObject({
  minTermFreq: z
    .int()
    .min(1)
    .default(1)
    .describe('Ignore terms that the liked items have less often than this.'),
  minDocFreq: z.int().min(1).default(2).describe('Ignore terms that fewer items have.'),
  maxDocFreq: z.int().min(1).optional().describe('Ignore terms that more items have.'),
  maxQueryTerms: z.int().min(1).max(1024).default(100).describe('Search by this many terms of each column.'),
  minimumShouldMatch: z
    .int()
    .min(0)
    .max(100)
    .default(0)
    .describe('The percentage of the chosen terms that an item must have.'),
  boostTerms: z.boolean().default(true).describe('Weigh each term by the score that got it chosen.'),
});

export type MoreLikeThisOptions = z.output<typeof moreLikeThisSchema>;
