import { InputError } from '@halfstep/errors';
import { narrowMask } from '@halfstep/kernel';
import { filterMask } from './catalogue/filter-mask.ts';
import type { ListOptions } from './list-options.ts';
import { allowedRows } from './lookup.ts';
import type { Narrowing, ServedModel } from './served-model.ts';

/** A request's options in the rows of a model's items, with the model's own rules. */
export interface Selection extends Narrowing {
  readonly includeSeen: boolean;
}

export function selectionOf(model: ServedModel, options: Omit<ListOptions, 'n'>): Selection {
  const {
    includeSeen = model.parts.rules?.includeSeen ?? false,
    filter = {},
    maxPer = {},
    onWarning,
  } = options;
  const [listed, filtered] = [
    allowedRows(model.items, 'item', options, onWarning),
    filterMask(model, filter, onWarning),
  ];
  const chosen = listed ? narrowMask(listed, filtered ?? model.offered) : filtered;
  return { includeSeen, chosen, quotas: model.quotasWith(maxPer) };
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
