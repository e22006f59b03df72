import type { Column } from '@halfstep/executor';
import { PagedArray, type ArrayType } from '@halfstep/resources';
import type { Bundle, BundleParts } from '@halfstep/storage';
import { z } from 'zod';

export type StoredBlock = Readonly<Record<string, Column | PagedArray<Column>>>;

/** The columns of some blocks, which lie end to end in two files: floats in one, and the rest in the other. */
export const blockColumnsSchema = z.array(
  z.tuple([z.string(), z.string(), z.enum(['float', 'int', 'byte']), z.int().min(0)]),
);
type BlockColumns = z.output<typeof blockColumnsSchema>;

/** The tables `PREFIX-ints` and `PREFIX-floats`, and what the JSON file must say of them. */
export function storeBlocks(
  prefix: string,
  blocks: Readonly<Record<string, StoredBlock | undefined>>,
): { columns: BlockColumns; tables: BundleParts['tables'] } {
  const stored = Object.entries(blocks).flatMap(([block, columns]) =>
    Object.entries(columns ?? {}).map(([name, column]) => {
      const values = column instanceof PagedArray ? column : PagedArray.of(column);
      return { block, name, values, type: typeOf(values) };
    }),
  );
  const joined = <T extends Int32Array | Float32Array>(
    arrayType: ArrayType<T>,
    isFloat: boolean,
  ): PagedArray<T> =>
    PagedArray.join(
      arrayType,
      stored.filter(({ type }) => (type === 'float') === isFloat).map(({ values }) => values),
    );
  return {
    columns: stored.map(({ block, name, type, values }) => [block, name, type, values.length]),
    tables: {
      [`${prefix}-ints`]: { value: joined(Int32Array, false) },
      [`${prefix}-floats`]: { value: joined(Float32Array, true) },
    },
  };
}

/** Each column is read into memory, but for those that `staysPaged` names. */
export async function readBlocks(
  bundle: Bundle,
  prefix: string,
  columns: BlockColumns,
  staysPaged: (block: string, name: string) => boolean,
): Promise<Map<string, StoredBlock>> {
  const lengthOf = (isFloat: boolean): number =>
    columns.reduce((sum, [, , type, length]) => sum + ((type === 'float') === isFloat ? length : 0), 0);
  const [ints, floats] = await Promise.all([
    bundle.table(`${prefix}-ints`, lengthOf(false)),
    bundle.table(`${prefix}-floats`, lengthOf(true)),
  ]);
  const files: Record<'int' | 'float', PagedArray<Column>> = {
    int: ints.ints('value'),
    float: floats.floats('value'),
  };
  const starts = { int: 0, float: 0 };
  const blocks = new Map<string, StoredBlock>();
  for (const [block, name, type, length] of columns) {
    const file = type === 'float' ? type : 'int';
    const paged = files[file].range(starts[file], (starts[file] += length));
    const values = staysPaged(block, name) ? paged : paged.whole(`The ${prefix}'s ${block}`);
    blocks.set(block, {
      ...blocks.get(block),
      [name]: type === 'byte' ? Uint8Array.from(values as Column) : values,
    });
  }
  return blocks;
}

function typeOf({ type }: PagedArray<Column>): 'float' | 'int' | 'byte' {
  return type.name === 'Int32Array' ? 'int' : type.name === 'Uint8Array' ? 'byte' : 'float';
}
