import { InputError, quoteValue } from '@halfstep/errors';
import { parseBoolean } from '@halfstep/features';
import { bothMasks } from '@halfstep/kernel';
import type { Quota } from '@halfstep/model';
import { findFacet } from './catalogue/catalogue.ts';
import type { Facet } from './catalogue/facet.ts';
import type { ListOptions } from './list-options.ts';
import { allowedRows, listSome, type Warn } from './lookup.ts';
import type { ServedModel } from './served-model.ts';

/** A request's options in the rows of a model's items. */
export interface Selection {
  readonly includeSeen: boolean;
  /** What the request's lists and filter leave. The model adds its own rules. */
  readonly allowed: Uint8Array | undefined;
  /** The model's and the request's. */
  readonly quotas: readonly Quota[];
}

export function selectionOf(model: ServedModel, options: Omit<ListOptions, 'n'>): Selection {
  const {
    includeSeen = model.parts.rules?.includeSeen ?? false,
    filter = {},
    maxPer = {},
    onWarning,
  } = options;
  let allowed = allowedRows(model.items, 'item', options, onWarning);
  for (const [name, values] of Object.entries(filter)) {
    const facet = findFacet(model.parts.catalogue, name, 'The filter');
    allowed = bothMasks(itemsWith(facet, [values].flat().map(String), onWarning), allowed);
  }
  return { includeSeen, allowed, quotas: model.quotasWith(maxPer) };
}

/** For lists of users, which have no columns. */
export function refuseItemOptions({
  filter = {},
  maxPer = {},
}: Pick<ListOptions, 'filter' | 'maxPer'>): void {
  if (Object.keys({ ...filter, ...maxPer }).length === 0) return;
  throw new InputError(
    'BAD_OPTION',
    'filter and maxPer choose among items, and these lists hold users. Narrow them with allow or block.',
  );
}

function itemsWith(facet: Facet, values: readonly string[], warn: Warn | undefined): Uint8Array {
  const odd = facet.isBoolean ? values.find((value) => parseBoolean(value) === undefined) : undefined;
  if (odd !== undefined)
    throw new InputError(
      'BAD_SETTING',
      `The filter asks for ${quoteValue(odd)} in ${quoteValue(facet.name)}, whose values are true and false. Give one of those.`,
    );
  const { offsets, columns } = facet.members;
  const mask = new Uint8Array(facet.groups.offsets.length - 1);
  const groups = values.map((value) => facet.groupOf(value));
  for (const group of new Set(groups.filter((each) => each >= 0)))
    for (let entry = offsets[group], end = offsets[group + 1]; entry < end; entry++) mask[columns[entry]] = 1;
  const lacking = values.filter((_, at) => groups[at] < 0);
  if (lacking.length > 0)
    warn?.(
      `No item has ${listSome(lacking)} in ${quoteValue(facet.name)}${facet.values.length > 0 ? `, whose values are such as ${quoteValue(facet.values[0])}` : ''}.`,
    );
  return mask;
}
