import { inspect } from 'node:util';
import { closestName, formatCount, InputError, quoteValue, redactPasswords } from '@halfstep/errors';
import { z } from 'zod';

export const abortSignal = z.custom<AbortSignal>(
  (value) => 'aborted' in Object(value),
  'It must be an AbortSignal',
);

export const columnName = z.string().min(1);

/** Without `outputCol`, the result replaces the input. */
export const oneColumn = { inputCol: columnName, outputCol: columnName.optional() };

/** Either one column or several, as in Spark. */
export const someColumns = {
  inputCol: columnName.optional(),
  outputCol: columnName.optional(),
  inputCols: z.array(columnName).min(1).optional(),
  outputCols: z.array(columnName).optional(),
};

export interface ColumnPair {
  readonly input: string;
  readonly output: string;
}

export function columnPairs(stage: string, params: z.output<z.ZodObject<typeof someColumns>>): ColumnPair[] {
  const { inputCol, outputCol, inputCols, outputCols } = params;
  if (inputCol && !inputCols && !outputCols) return [{ input: inputCol, output: outputCol ?? inputCol }];
  const outputs = outputCols ?? inputCols;
  if (
    inputCols &&
    !inputCol &&
    !outputCol &&
    outputs?.length === inputCols.length &&
    new Set(outputs).size === outputs.length
  )
    return inputCols.map((input, index) => ({ input, output: outputs[index] }));
  throw new InputError(
    'BAD_OPTION',
    `${stage} takes either inputCol and outputCol, or inputCols and as many different outputCols.`,
  );
}

export function parseParams<Schema extends z.ZodObject>(
  stage: string,
  schema: Schema,
  params: unknown,
): z.output<Schema> {
  const parsed = schema.safeParse(params ?? {}, { reportInput: true });
  if (parsed.success) return parsed.data;
  const { issues } = parsed.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys(schema.shape);
    const near = closestName(issue.keys[0], known);
    const remedy = near ? `Did you mean ${near}?` : `It has ${known.join(', ')}.`;
    throw new InputError('BAD_OPTION', `${stage} has no parameter ${quoteValue(issue.keys[0])}. ${remedy}`);
  }
  const place = issue.path.join('.') || 'the parameters';
  if (issue.input === undefined) throw new InputError('BAD_OPTION', `${stage} needs ${place}.`);
  const shown =
    place === 'password' ? 'that value' : redactPasswords(inspect(issue.input, { maxStringLength: 80 }));
  throw new InputError('BAD_OPTION', `${stage} cannot take ${shown} for ${place}. ${issue.message}.`);
}

/** `row` counts from 0. */
export function badCell(column: string, row: number, value: unknown, problem: string): InputError {
  const shown = typeof value === 'string' ? quoteValue(value) : Number.isNaN(value) ? 'null' : String(value);
  return new InputError(
    'BAD_VALUE',
    `Row ${formatCount(row + 1)} has ${shown} in the column ${quoteValue(column)}, ${problem}`,
  );
}
