import { parseBoolean, type FrameColumn } from '@halfstep/features';
import { twinOfId } from '@halfstep/interactions';
import { transpose, type SparseRows } from '@halfstep/kernel';

/** A column of the items table that lists can be narrowed by. Its values are numbered, and are called groups. */
export class Facet {
  readonly name: string;
  readonly isBoolean: boolean;
  readonly values: readonly string[];
  /** Each item's groups: none for a blank, and several for a list. */
  readonly groups: SparseRows;
  #members: SparseRows | undefined;
  #groupOfValue: Map<string, number> | undefined;

  constructor(name: string, isBoolean: boolean, values: readonly string[], groups: SparseRows) {
    this.name = name;
    this.isBoolean = isBoolean;
    this.values = values;
    this.groups = groups;
  }

  static of(name: string, column: FrameColumn, itemCount: number): Facet {
    const [known, offsets, columns] = [
      new Map<string, number>(),
      new Int32Array(itemCount + 1),
      [] as number[],
    ];
    for (let item = 0; item < itemCount; item++) {
      for (const value of valuesAt(column, item)) {
        if (!known.has(value)) known.set(value, known.size);
        columns.push(known.get(value) as number);
      }
      offsets[item + 1] = columns.length;
    }
    return new Facet(name, column.kind === 'boolean', [...known.keys()], {
      offsets,
      columns: Int32Array.from(columns),
    });
  }

  /** Each group's items. */
  get members(): SparseRows {
    return (this.#members ??= transpose(this.groups, this.values.length));
  }

  /** Builds now what the first filter would wait for. */
  prepare(): void {
    this.maskOf([]);
    this.groupOf('');
  }

  /** A byte for each item: 1 if it is in any of these groups. */
  maskOf(groups: readonly number[]): Uint8Array {
    const [{ offsets, columns }, mask] = [this.members, new Uint8Array(this.groups.offsets.length - 1)];
    for (const group of groups)
      for (let entry = offsets[group], end = offsets[group + 1]; entry < end; entry++)
        mask[columns[entry]] = 1;
    return mask;
  }

  /** −1 if no item has the value. */
  groupOf(value: string): number {
    const known = (this.#groupOfValue ??= new Map(this.values.map((each, group) => [each, group])));
    const text = this.isBoolean ? String(parseBoolean(value)) : value.trim();
    return known.get(text) ?? known.get(twinOfId(text) ?? text) ?? -1;
  }
}

function valuesAt({ kind, values }: FrameColumn, item: number): Iterable<string> {
  const value = values[item];
  if (value === null || Number.isNaN(value)) return [];
  if (typeof value === 'number') return [String(kind === 'boolean' ? value === 1 : value)];
  if (typeof value === 'string') return value.trim() === '' ? [] : [value.trim()];
  return new Set(value.map((text) => text.trim()).filter(Boolean));
}
