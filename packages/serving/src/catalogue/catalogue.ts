import { closestName, InputError, quoteValue } from '@halfstep/errors';
import type { Assortment } from '@halfstep/model';
import { listColumns } from '@halfstep/tables';
import type { Facet } from './facet.ts';

/** What a job's items table says of a model's items. */
export interface Catalogue extends Assortment {
  readonly facets: readonly Facet[];
}

/** What a job lets into any list, beside its `items.where`. */
export interface Rules {
  readonly includeSeen: boolean;
  /** By column, the most items of one value that a list may have. */
  readonly maxPer: Readonly<Record<string, number>>;
  /** A byte for each item: 0 if the allow or the block list rules it out. */
  readonly listed?: Uint8Array;
}

/** What a refresh needs to read the items table as the run did. */
export interface Reading {
  /** The columns of each role, whether they were declared or found. */
  readonly roles: Readonly<Record<string, readonly string[]>>;
  /** Items that cleaning blocked or left no row of. They must not come back as new ones. */
  readonly dropped: readonly string[];
  /** How many of the items with rows the table had. */
  readonly listed?: number;
  /** When the table was read, in milliseconds since 1970. */
  readonly readAt: number;
}

/** `setting` is what named the column, such as `filter`. */
export function findFacet<Named extends Pick<Facet, 'name'>>(
  catalogue: { readonly facets: readonly Named[] } | undefined,
  name: string,
  setting: string,
): Named {
  const facets = catalogue?.facets ?? [];
  const found =
    facets.find((facet) => facet.name === name) ??
    facets.find((facet) => facet.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  const names = facets.map((facet) => facet.name);
  const near = closestName(name, names);
  const known = names.length > 0 ? `It can take ${listColumns(names)}. ` : '';
  const remedy = catalogue
    ? `${known}${near ? `Did you mean ${quoteValue(near)}?` : 'Name another in items.categorical, items.list or items.boolean, and train again. For a number, first derive a category from it.'}`
    : 'This model keeps no items table. Train it again with one: items in a job, or --items.';
  throw new InputError(
    'UNKNOWN_COLUMN',
    `${setting} names ${quoteValue(name)}, which is not a categorical, list or boolean column of the items. ${remedy}`,
  );
}
