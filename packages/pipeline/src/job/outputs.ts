import { z } from 'zod';
import { similarFields, type PublishSettings } from './publish-schema.ts';

/** Which of a release's results a destination gets. */
export const contentSchema = z.discriminatedUnion('result', [
  z.object({ result: z.literal('lists') }),
  z.object({ result: z.literal('similar'), ...similarFields }),
  z.object({ result: z.literal('factors'), side: z.enum(['users', 'items']) }),
  z.object({ result: z.literal('fallback'), top: z.int().optional() }),
]);
export type Content = z.output<typeof contentSchema>;

export const USERS_LISTS: Content = { result: 'lists' };

export interface Output {
  readonly address: string;
  readonly content: Content;
}

export function outputsOf(publish: PublishSettings | undefined): Output[] {
  const { to, similar = [], factors, fallback } = publish ?? {};
  const each = (addresses: readonly string[] | undefined, content: Content): Output[] =>
    (addresses ?? []).map((address) => ({ address, content }));
  return [
    ...each(to, USERS_LISTS),
    ...similar.flatMap(({ to: addresses, ...settings }) =>
      each(addresses, { result: 'similar', ...settings }),
    ),
    ...each(factors?.items, { result: 'factors', side: 'items' }),
    ...each(factors?.users, { result: 'factors', side: 'users' }),
    ...each(fallback?.to, { result: 'fallback', top: fallback?.top }),
  ];
}

export function destinationsOf(publish: PublishSettings | undefined): string[] {
  return outputsOf(publish).map(({ address }) => address);
}
