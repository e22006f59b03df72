import type { StagedFile } from '@halfstep/storage';
import type { SchemaElement } from 'hyparquet-writer';
import { vectorAt, type ResultColumn, type ResultValues } from '../../write/result-table.ts';
import type { FileWriter } from './file-staging.ts';
import { parquetEncoder } from './parquet-encoder.ts';

const GROUP_ROWS = 120_000;
/** The writer holds each value of a vector as an object would, so wide rows make smaller groups. */
const GROUP_VECTOR_VALUES = 2 ** 19;
const TYPES: Record<ResultColumn['type'], Partial<SchemaElement>> = {
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'OPTIONAL' },
  int: { type: 'INT32', repetition_type: 'REQUIRED' },
  float: { type: 'FLOAT', repetition_type: 'REQUIRED' },
  vector: { converted_type: 'LIST', repetition_type: 'REQUIRED', num_children: 1 },
  long: { type: 'INT64', repetition_type: 'OPTIONAL' },
  double: { type: 'DOUBLE', repetition_type: 'OPTIONAL' },
  boolean: { type: 'BOOLEAN', repetition_type: 'OPTIONAL' },
  json: { type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'OPTIONAL' },
};

const VECTOR_PARTS: readonly SchemaElement[] = [
  { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
  { name: 'element', type: 'FLOAT', repetition_type: 'REQUIRED' },
];

/** A column of the row group that is being gathered. */
class BufferedColumn {
  readonly values: (string | number | bigint | boolean | number[] | null)[] = [];
  vectorValues = 0;
  /** An id is decoded once for each group, however many rows name it. */
  #decoded = new Map<number, string>();
  #dictionary: unknown;

  add(values: ResultValues): void {
    if ('vectors' in values) {
      for (let row = 0; row * values.width < values.vectors.length; row++)
        this.values.push(Array.from(vectorAt(values, row)));
      this.vectorValues += values.vectors.length;
      return;
    }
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
    ...columns.flatMap(({ name, type }) => [
      { name, ...TYPES[type] },
      ...(type === 'vector' ? VECTOR_PARTS : []),
    ]),
  ]);
  let held = columns.map(() => new BufferedColumn());
  const writeGroup = async (): Promise<void> => {
    const group = columns.map(({ name, type }, index) => ({
      name,
      data: held[index].values,
      // Rows are grouped by the first column, so only its min and max help a reader to skip row groups.
      statistics: index === 0,
      // Scores seldom repeat, and do not compress.
      ...(['float', 'vector', 'double', 'boolean'].includes(type)
        ? ({ encoding: 'PLAIN', codec: 'UNCOMPRESSED' } as const)
        : ({ encoding: 'RLE_DICTIONARY' } as const)),
    }));
    held = columns.map(() => new BufferedColumn());
    await file.append([await encoder.rowGroup(group)]);
  };
  return {
    async write({ values }) {
      if (
        held.some(
          (column) => column.values.length >= GROUP_ROWS || column.vectorValues >= GROUP_VECTOR_VALUES,
        )
      )
        await writeGroup();
      values.forEach((column, index) => held[index].add(column));
    },
    async finish() {
      await writeGroup();
      await file.append([await encoder.tail()]);
    },
  };
}
