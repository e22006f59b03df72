import type { StagedFile } from '@halfstep/storage';
import type { SchemaElement } from 'hyparquet-writer';
import type { ResultColumn, ResultValues } from '../../write/result-table.ts';
import type { FileWriter } from './file-staging.ts';
import { parquetEncoder } from './parquet-encoder.ts';

const GROUP_ROWS = 120_000;
const TYPES: Record<ResultColumn['type'], Partial<SchemaElement>> = {
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'OPTIONAL' },
  int: { type: 'INT32', repetition_type: 'REQUIRED' },
  float: { type: 'FLOAT', repetition_type: 'REQUIRED' },
  long: { type: 'INT64', repetition_type: 'OPTIONAL' },
  double: { type: 'DOUBLE', repetition_type: 'OPTIONAL' },
  boolean: { type: 'BOOLEAN', repetition_type: 'OPTIONAL' },
  json: { type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'OPTIONAL' },
};

/** A column of the row group that is being gathered. */
class BufferedColumn {
  readonly values: (string | number | bigint | boolean | null)[] = [];
  /** An id is decoded once for each group, however many rows name it. */
  #decoded = new Map<number, string>();
  #dictionary: unknown;

  add(values: ResultValues): void {
    if (!('dictionary' in values)) {
      for (let row = 0; row < values.length; row++) this.values.push(values[row]);
      return;
    }
    if (values.dictionary !== this.#dictionary)
      [this.#dictionary, this.#decoded] = [values.dictionary, new Map()];
    for (const index of values.rows) {
      let id = this.#decoded.get(index);
      if (id === undefined) this.#decoded.set(index, (id = values.dictionary.text(index)));
      this.values.push(id);
    }
  }
}

export async function parquetWriter(file: StagedFile, columns: readonly ResultColumn[]): Promise<FileWriter> {
  const encoder = await parquetEncoder([
    { name: 'root', num_children: columns.length },
    ...columns.map(({ name, type }) => ({ name, ...TYPES[type] })),
  ]);
  let held = columns.map(() => new BufferedColumn());
  const writeGroup = async (): Promise<void> => {
    const group = columns.map(({ name, type }, index) => ({
      name,
      data: held[index].values,
      // Rows are grouped by the first column, so only its min and max help a reader to skip row groups.
      statistics: index === 0,
      // Scores seldom repeat, and do not compress.
      ...(type === 'float' || type === 'double' || type === 'boolean'
        ? ({ encoding: 'PLAIN', codec: 'UNCOMPRESSED' } as const)
        : ({ encoding: 'RLE_DICTIONARY' } as const)),
    }));
    held = columns.map(() => new BufferedColumn());
    await file.append([await encoder.rowGroup(group)]);
  };
  return {
    async write({ values }) {
      if (held[0].values.length >= GROUP_ROWS) await writeGroup();
      values.forEach((column, index) => held[index].add(column));
    },
    async finish() {
      await writeGroup();
      await file.append([await encoder.tail()]);
    },
  };
}
