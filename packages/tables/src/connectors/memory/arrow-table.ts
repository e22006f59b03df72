import { createReadStream } from 'node:fs';
import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import type { DataType, Decimal, RecordBatch, Schema, Table, Vector } from 'apache-arrow';
import { distinctNames } from '../../read/column-names.ts';
import { matchColumns } from '../../read/source-errors.ts';
import type { ArrowTable, ReadOptions, SourceTable } from '../../source-table.ts';
import type { Workspace } from '../../workspace.ts';
import type { SourceFile } from '../files/source-files.ts';
import { RecordTable, valueText } from './record-table.ts';

/** Type ids of the Arrow format, which are the same in every copy of the library. */
const [DECIMAL, DATE, TIMESTAMP] = [7, 8, 10];

export function isArrowTable(source: unknown): source is ArrowTable {
  const table = source as Partial<ArrowTable> | null | undefined;
  return Array.isArray(table?.batches) && Array.isArray(table.schema?.fields);
}

export async function openArrowTable(
  workspace: Workspace,
  source: ArrowTable,
  options: ReadOptions,
): Promise<SourceTable> {
  const { schema, batches } = source as Table;
  const table = new RecordTable(workspace, 'the Arrow table', options);
  const order = fieldNames(schema).map((name) => table.columnIndex(name));
  table.ledger.startFile('row');
  await addBatches(table, batches, order);
  return table.finish({ format: 'arrow' });
}

/** Arrow IPC files and streams, which include Feather version 2. */
export async function openArrowFiles(
  workspace: Workspace,
  name: string,
  files: SourceFile[],
  options: ReadOptions,
): Promise<SourceTable> {
  const { RecordBatchReader } = await import('apache-arrow');
  const table = new RecordTable(workspace, name, options);
  let firstNames: string[] | undefined;
  for (const file of files) {
    const stream = createReadStream(file.path);
    try {
      const reader = await (await RecordBatchReader.from(stream)).open();
      const names = fieldNames(reader.schema);
      firstNames ??= names;
      for (const column of firstNames) table.columnIndex(column);
      table.ledger.startFile(`${file.name}, row`);
      await addBatches(table, reader, matchColumns(files[0].name, firstNames, file.name, names));
    } catch (error) {
      if (workspace.signal?.aborted || error instanceof HalfstepError) throw error;
      throw new InputError(
        'DAMAGED_FILE',
        `${file.name} is cut off, damaged or compressed (${messageOf(error)}). Save it as Parquet, or as Arrow without compression.`,
        { cause: error },
      );
    } finally {
      stream.destroy();
    }
  }
  return table.finish({ format: 'arrow', files: files.map((file) => file.name) });
}

function fieldNames(schema: Schema): string[] {
  return distinctNames(schema.fields.map((field) => field.name));
}

async function addBatches(
  table: RecordTable,
  batches: Iterable<RecordBatch> | AsyncIterable<RecordBatch>,
  order: number[],
): Promise<void> {
  const fields = new Array<string>(order.length);
  let rowNumber = 0;
  for await (const batch of batches) {
    const vectors = order.map((column) => batch.getChildAt(column) as Vector);
    const writers = vectors.map((vector) => textWriter(vector.type));
    for (let row = 0; row < batch.numRows; row++) {
      for (let column = 0; column < vectors.length; column++) {
        const value: unknown = vectors[column].get(row);
        fields[column] = value === null ? '' : writers[column](value);
      }
      table.addFields(++rowNumber, fields);
      if (table.scratch.isFull) await table.scratch.flush();
    }
  }
}

function textWriter(type: DataType): (value: unknown) => string {
  const typeId: number = type.typeId;
  if (typeId === DECIMAL) return (value) => decimalText(String(value), (type as Decimal).scale);
  return typeId === DATE || typeId === TIMESTAMP ? (value) => timeText(Number(value)) : valueText;
}

function decimalText(unscaled: string, scale: number): string {
  const digits = unscaled.replace('-', '').padStart(scale + 1, '0') + '0'.repeat(Math.max(-scale, 0));
  const point = digits.length - Math.max(scale, 0);
  const text = `${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '');
  return unscaled.startsWith('-') ? `-${text}` : text;
}

/** The library gives every time as milliseconds, with microseconds in the fraction. */
function timeText(milliseconds: number): string {
  const whole = Math.floor(milliseconds);
  const micros = Math.min(Math.round((milliseconds - whole) * 1000), 999);
  return valueText(new Date(whole)).replace('Z', String(micros).padStart(3, '0'));
}
