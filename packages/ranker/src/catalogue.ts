import { IdDictionary, twinOfId } from '@halfstep/interactions';
import type { ProfileTable } from './profiles/read-profile.ts';
import { contentColumns } from './profiles/texts.ts';

/** The items that have rows, and those that their table describes, unless cleaning `dropped` them. */
export function catalogueIds(
  taken: IdDictionary,
  table: ProfileTable | undefined,
  dropped: ReadonlySet<string>,
): IdDictionary {
  if (!table || contentColumns(table.roles).length === 0) return taken;
  const ids = new Set(Array.from({ length: taken.size }, (_, row) => taken.id(row)));
  const isNew = (id: string): boolean => !ids.has(id) && !dropped.has(id);
  const cold = table.ids.filter((id) => isNew(id) && isNew(twinOfId(id) ?? id));
  return cold.length === 0 ? taken : IdDictionary.of([...ids, ...cold]);
}
