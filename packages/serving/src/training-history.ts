import type { Model } from '@halfstep/model';

/** What a user of the model was trained on. */
export function trainingHistory(
  { history, items }: Model,
  user: number,
): { item: string; label: string | null; rating: number }[] {
  const { columns, values } = history.slice(user, user + 1);
  return Array.from(columns, (row, index) => ({
    item: items.ids.id(row),
    label: items.labels?.get(row) ?? null,
    rating: values[index],
  }));
}
