import type { Block } from '@halfstep/executor';
import { IdDictionary, Labels } from '@halfstep/interactions';
import type { SparseRows } from '@halfstep/kernel';
import { blockColumnsSchema, readBlocks, storeBlocks, type Vocabulary } from '@halfstep/model';
import { PagedArray } from '@halfstep/resources';
import { PackedText, packTexts, type Bundle, type BundleParts } from '@halfstep/storage';
import { z } from 'zod';
import type { Catalogue, Reading, Rules } from './catalogue.ts';
import { Facet } from './facet.ts';

/** All that decides which items a list may have. A refresh replaces it whole. */
export interface Offering {
  readonly catalogue?: Catalogue;
  readonly rules?: Rules;
  readonly reading?: Reading;
}

const count = z.int().min(0);
const offeringSchema = z.object({
  rules: z.object({ includeSeen: z.boolean(), maxPer: z.record(z.string(), z.int().min(1)) }).optional(),
  catalogue: z
    .object({
      itemCount: count,
      facets: z.array(z.object({ name: z.string(), isBoolean: z.boolean(), values: count })),
    })
    .optional(),
  reading: z
    .object({
      roles: z.record(z.string(), z.array(z.string())),
      dropped: count,
      listed: count.optional(),
      readAt: z.number(),
    })
    .optional(),
  columns: blockColumnsSchema,
});

/** Ids are stored only if there are more than `trained` has. The facets' values lie end to end, and then `dropped`. */
export function storeOffering({ catalogue, rules, reading }: Offering, trained: Vocabulary): BundleParts {
  if (!catalogue && !rules) return { content: {}, tables: {} };
  const { facets = [], items = trained } = catalogue ?? {};
  const { columns, tables } = storeBlocks('offering', {
    rules: rules?.listed && { listed: rules.listed },
    terms: catalogue?.terms,
    lookalikes: catalogue?.lookalikes,
    ...Object.fromEntries(facets.map(({ groups }, at) => [`facet-${at}`, groups])),
  });
  const texts = [...facets.map(({ values }) => values), reading?.dropped ?? []].flat();
  const offering: z.input<typeof offeringSchema> = {
    rules: rules && { includeSeen: rules.includeSeen, maxPer: rules.maxPer },
    catalogue: catalogue && {
      itemCount: items.ids.size,
      facets: facets.map(({ name, isBoolean, values }) => ({ name, isBoolean, values: values.length })),
    },
    reading: reading && {
      ...reading,
      roles: reading.roles as Record<string, string[]>,
      dropped: reading.dropped.length,
    },
    columns,
  };
  return {
    content: { offering },
    tables: {
      ...tables,
      ...(catalogue && {
        'offering-texts': { value: new PackedText(...packTexts(texts)) },
        'offering-items': {
          eligible: PagedArray.of(Int32Array.from(catalogue.eligible)),
          ...(items.ids.size > trained.ids.size && { id: items.ids }),
          ...(items.labels && { label: items.labels }),
        },
      }),
    },
  };
}

export async function readOffering(bundle: Bundle, trained: Vocabulary): Promise<Offering> {
  const { offering } = bundle.content(z.object({ offering: offeringSchema.optional() }));
  if (!offering) return {};
  const blocks = await readBlocks(bundle, 'offering', offering.columns, () => false);
  const rules = offering.rules && {
    ...offering.rules,
    listed: blocks.get('rules')?.listed as Uint8Array | undefined,
  };
  const { itemCount = trained.ids.size, facets: described = [] } = offering.catalogue ?? {};
  if ((rules?.listed?.length ?? itemCount) !== itemCount)
    throw bundle.damaged('its rules do not match its items');
  if (!offering.catalogue) return { rules };

  const textCount = described.reduce((sum, { values }) => sum + values, offering.reading?.dropped ?? 0);
  const [table, textTable] = await Promise.all([
    bundle.table('offering-items', itemCount),
    bundle.table('offering-texts', textCount),
  ]);
  const texts = new PackedText(...textTable.text('value'));
  let taken = 0;
  const nextTexts = (length: number): string[] => Array.from({ length }, () => texts.text(taken++));
  const ids = table.has('id') ? new IdDictionary(...table.text('id')) : trained.ids;
  if (ids.size !== itemCount) throw bundle.damaged("its items table is not that of the model's items");
  const catalogue: Catalogue = {
    items: { ids, labels: table.has('label') ? new Labels(...table.text('label')) : undefined },
    eligible: Uint8Array.from(table.ints('eligible').read(0, itemCount)),
    terms: blocks.get('terms') as Block | undefined,
    lookalikes: blocks.get('lookalikes') as Required<SparseRows> | undefined,
    facets: described.map(
      ({ name, isBoolean, values }, at) =>
        new Facet(name, isBoolean, nextTexts(values), blocks.get(`facet-${at}`) as SparseRows),
    ),
  };
  const reading = offering.reading && { ...offering.reading, dropped: nextTexts(offering.reading.dropped) };
  return { catalogue, rules, reading };
}
