import { checkParams } from '@halfstep/errors';
import { z } from 'zod';
import {
  isVector,
  SparseBuilder,
  vectorValues,
  type NumberColumn,
  type VectorColumn,
} from '../frame/columns.ts';
import type { Frame } from '../frame/frame.ts';
import { checkCall, Transformer, type StageOptions } from './stage.ts';
import { badCell, columnName } from './stage-params.ts';

const schema = z.strictObject({
  inputCols: z.array(columnName).min(1),
  outputCol: columnName.default('features'),
  handleInvalid: z.enum(['error', 'skip', 'keep']).default('error'),
});

export type VectorAssemblerParams = z.input<typeof schema>;

/** Joins numbers, booleans and vectors into one vector with named features. It is sparse if any input is. */
export class VectorAssembler extends Transformer<z.output<typeof schema>> {
  readonly kind = 'VectorAssembler';

  constructor(params: VectorAssemblerParams) {
    super(checkParams('VectorAssembler', schema, params));
  }

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('VectorAssembler.transform', frame, options);
    const { inputCols, outputCol, handleInvalid } = this.state;
    const parts = inputCols.map((name) =>
      namedVectors(name, frame.column(name, 'number', 'boolean', 'dense', 'sparse')),
    );
    const names = parts.flatMap((part) => part.names ?? []);
    const join = parts.some(({ kind }) => kind === 'sparse') ? joinSparse : joinDense;
    const result = frame.with(outputCol, join(parts, names, frame.rowCount));
    if (handleInvalid === 'keep') return result;
    return result.filter((row) => {
      const invalid = parts.findIndex((part) => hasNull(part, row));
      if (invalid < 0 || handleInvalid === 'skip') return invalid < 0;
      throw badCell(
        inputCols[invalid],
        row,
        null,
        'which cannot be a feature. Put an Imputer first, or set handleInvalid to "skip" or "keep".',
      );
    });
  }
}

function namedVectors(name: string, column: NumberColumn | VectorColumn): VectorColumn {
  if (!isVector(column))
    return { kind: 'dense', width: 1, values: new Float32Array(column.values), names: [name] };
  return {
    ...column,
    names: Array.from({ length: column.width }, (_, at) => `${name}_${column.names?.[at] ?? at}`),
  };
}

function hasNull(part: VectorColumn, row: number): boolean {
  const start = part.kind === 'dense' ? row * part.width : part.offsets[row];
  const end = part.kind === 'dense' ? start + part.width : part.offsets[row + 1];
  for (let at = start; at < end; at++) if (Number.isNaN(part.values[at])) return true;
  return false;
}

function joinDense(parts: readonly VectorColumn[], names: readonly string[], rowCount: number): VectorColumn {
  const values = vectorValues(rowCount * names.length);
  for (let row = 0, to = 0; row < rowCount; row++)
    for (const part of parts)
      for (let at = 0; at < part.width; at++) values[to++] = part.values[row * part.width + at];
  return { kind: 'dense', width: names.length, values, names };
}

function joinSparse(
  parts: readonly VectorColumn[],
  names: readonly string[],
  rowCount: number,
): VectorColumn {
  const builder = new SparseBuilder(rowCount);
  for (let row = 0; row < rowCount; row++) {
    let shift = 0;
    for (const part of parts) {
      builder.addFrom(part, row, shift);
      shift += part.width;
    }
    builder.endRow();
  }
  return builder.finish(names.length, names);
}
