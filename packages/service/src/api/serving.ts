import { z } from 'zod';

const label = z.string().nullable();
const answer = z.object({ version: z.string().describe('The version that answered') });

export const rankedList = answer.extend({
  items: z.array(
    z.object({
      rank: z.int(),
      item: z.string(),
      label,
      score: z.number(),
      source: z.string().optional().describe('What proposed the item, where the model has several sources'),
    }),
  ),
  warnings: z.array(z.string()),
});
export type RankedList = z.output<typeof rankedList>;

export const userMatches = answer.extend({ users: z.array(z.object({ user: z.string(), label })) });
export type UserMatches = z.output<typeof userMatches>;

export const userHistory = answer.extend({
  user: z.string(),
  label,
  total: z.int(),
  items: z.array(z.object({ item: z.string(), label, rating: z.number() })).describe('Highest rated first'),
});
export type UserHistory = z.output<typeof userHistory>;

export const explanation = answer.extend({
  user: z.string(),
  item: z.string(),
  label,
  score: z.number(),
  contributions: z
    .array(
      z.object({
        kind: z.string().describe('Such as history, mean, itemBias or remainder'),
        item: z.string().nullable(),
        label,
        rating: z.number().nullable(),
        contribution: z.number(),
      }),
    )
    .readonly()
    .describe('Largest first'),
});
export type Explanation = z.output<typeof explanation>;
