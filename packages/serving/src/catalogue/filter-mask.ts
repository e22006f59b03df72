import { closestName, InputError, quoteValue } from '@halfstep/errors';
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
/** A request must not wait long for a hint. */
const [MOST_HINT_VALUES, MOST_HINT_LETTERS] = [200, 40];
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
  if (lacking.length > 0)
    warn?.(`No item has ${listSome(lacking)} in ${quoteValue(facet.name)}.${hintFor(facet, lacking[0])}`);
  return [...new Set(groups)].filter((group) => group >= 0);
}

function hintFor(facet: Facet, value: string): string {
  if (value.includes(',') && value.split(',').some((part) => facet.groupOf(part) >= 0))
    return ' For several values, give the filter once for each.';
  const near =
    value.length <= MOST_HINT_LETTERS
      ? closestName(value, facet.values.slice(0, MOST_HINT_VALUES))
      : undefined;
  if (near !== undefined) return ` Did you mean ${quoteValue(near)}?`;
  return facet.values.length > 0 ? ` Its values are such as ${quoteValue(facet.values[0])}.` : '';
}
