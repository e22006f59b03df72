import { InputError, quoteValue } from '@halfstep/errors';
import { parseBoolean } from '@halfstep/features';
import { narrowMask } from '@halfstep/kernel';
import { perModel } from '@halfstep/model';
import { memoryBudget } from '@halfstep/resources';
import type { ItemFilter } from '../list-options.ts';
import { listSome, type Warn } from '../lookup.ts';
import type { ServedModel } from '../served-model.ts';
import { findFacet } from './catalogue.ts';
import type { Facet } from './facet.ts';

/** A front end asks for few filters, again and again. Making each mask anew would keep the garbage collector busy. */
const [MOST_KEPT_MASKS, KEPT_SHARE] = [256, 1 / 8];
/** The one used longest ago comes first. */
const keptMasks = perModel<ServedModel, Map<string, Uint8Array>>(() => new Map());

/** The eligible items that pass the filter. Undefined if it names no column. Nobody may change it. */
export function filterMask(
  model: ServedModel,
  filter: ItemFilter,
  warn: Warn | undefined,
): Uint8Array | undefined {
  const terms = Object.entries(filter).map(([name, values]) => {
    const facet = findFacet(model.parts.catalogue, name, 'The filter');
    return { facet, groups: groupsOf(facet, [values].flat().map(String), warn) };
  });
  if (terms.length === 0) return undefined;
  const [kept, key] = [
    keptMasks(model),
    JSON.stringify(terms.map(({ facet, groups }) => [facet.name, groups])),
  ];
  const mask =
    kept.get(key) ??
    terms.map(({ facet, groups }) => facet.maskOf(groups)).reduce((all, each) => narrowMask(all, each));
  if (!kept.delete(key)) narrowMask(mask, model.eligible);
  kept.set(key, mask);
  const most = Math.min(MOST_KEPT_MASKS, (KEPT_SHARE * memoryBudget.workRoom) / mask.length);
  for (const oldest of kept.keys()) {
    if (kept.size <= most) break;
    kept.delete(oldest);
  }
  return mask;
}

function groupsOf(facet: Facet, values: readonly string[], warn: Warn | undefined): number[] {
  const odd = facet.isBoolean ? values.find((value) => parseBoolean(value) === undefined) : undefined;
  if (odd !== undefined)
    throw new InputError(
      'BAD_SETTING',
      `The filter asks for ${quoteValue(odd)} in ${quoteValue(facet.name)}, whose values are true and false. Give one of those.`,
    );
  const groups = values.map((value) => facet.groupOf(value));
  const lacking = values.filter((_, at) => groups[at] < 0);
  const example = facet.values.length > 0 ? `, whose values are such as ${quoteValue(facet.values[0])}` : '';
  if (lacking.length > 0) warn?.(`No item has ${listSome(lacking)} in ${quoteValue(facet.name)}${example}.`);
  return [...new Set(groups)].filter((group) => group >= 0);
}
