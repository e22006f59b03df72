import { z } from 'zod';
import { time } from './jobs.ts';

export const servingState = z.object({
  state: z
    .enum(['current', 'loading', 'failed'])
    .describe('Whether the live version is the one that answers, is being loaded, or could not be'),
  version: z.string().optional().describe('The version that answers, if any does'),
  message: z.string().optional().describe('Why that is not the live version'),
  attempts: z.int().optional().describe('Failed loads of the live version'),
  retryAt: time.optional().describe('When it is tried next'),
  refresh: z
    .object({
      succeededAt: time.optional().describe('When this process last began a reading that succeeded'),
      failures: z.int().describe('Readings that have failed since this process started'),
      problem: z.string().optional().describe('Why the latest failed, if it did'),
      warnings: z.array(z.string()).optional().describe('Those of the latest that succeeded'),
    })
    .optional()
    .describe('With items.refresh: how the reading of the items and the lists stands'),
});
export type ServingState = z.output<typeof servingState>;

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

export const rankedLists = answer.extend({
  lists: z.array(
    z.object({ user: z.string().nullable().describe('As it was asked for'), items: rankedList.shape.items }),
  ),
  warnings: z.array(z.string()),
});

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
