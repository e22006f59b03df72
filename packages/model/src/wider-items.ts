import type { SparseRows } from '@halfstep/kernel';
import { PagedArray, PagedMatrix, PagedRows, runEnd } from '@halfstep/resources';
import type { Assortment, FactorModel, Model, Vocabulary } from './model.ts';

/** The model's history in the rows of `wider`, which has all its items and keeps their order. */
export function historyAmong(
  { items, history }: Pick<Model, 'items' | 'history'>,
  wider: Vocabulary,
): PagedRows {
  if (items.ids.size === wider.ids.size) return history;
  return new PagedRows(
    history.offsets,
    history.columns.through(items.ids.indicesIn(wider.ids)),
    history.values,
  );
}

/** Likewise its item factors. An item with no rows gets the weighted mean of its lookalikes', or else zeros. */
export function factorsAmong(
  { items: { ids, factors }, width }: FactorModel,
  { items, lookalikes }: Pick<Assortment, 'items' | 'lookalikes'>,
): PagedMatrix {
  if (ids.size === items.ids.size) return factors;
  const trainedRows = items.ids.indicesIn(ids);
  const read = (start: number, into: Float32Array): void => {
    const rows = trainedRows.subarray(start / width, (start + into.length) / width);
    for (let at = 0, end; at < rows.length; at = end) {
      end = runEnd(rows, at);
      const to = into.subarray(at * width, end * width);
      if (rows[at] >= 0) factors.values.readInto(rows[at] * width, to);
      else mix(factors, lookalikes, start / width + at, to);
    }
  };
  return new PagedMatrix(new PagedArray(Float32Array, [{ length: trainedRows.length * width, read }]), width);
}

function mix(
  factors: PagedMatrix,
  lookalikes: Required<SparseRows> | undefined,
  item: number,
  to: Float32Array,
): void {
  to.fill(0);
  if (!lookalikes) return;
  const { offsets, columns, values } = lookalikes;
  for (let entry = offsets[item]; entry < offsets[item + 1]; entry++)
    factors
      .slice(columns[entry], columns[entry] + 1)
      .forEach((value, at) => (to[at] += values[entry] * value));
}

/** Renumbers the columns by `rows`, and drops those that it maps to −1. */
export function withKnownItems(
  { offsets, columns, values }: Required<SparseRows>,
  rows: Int32Array,
): Required<SparseRows> {
  const isKnown = (_: number, entry: number): boolean => rows[columns[entry]] >= 0;
  let kept = 0;
  const keptBefore = [0, ...columns.map((item) => (kept += Number(rows[item] >= 0)))];
  return {
    offsets: offsets.map((offset) => keptBefore[offset]),
    columns: columns.filter(isKnown).map((item) => rows[item]),
    values: values.filter(isKnown),
  };
}
