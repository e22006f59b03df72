import { checkParams, InputError, messageOf } from '@halfstep/errors';
import { Workspace, type SourceColumn, type SourceTable } from '@halfstep/tables';
import { z } from 'zod';
import { isVector, lengthOf, type FrameColumn } from '../frame/columns.ts';
import { Frame } from '../frame/frame.ts';
import { readTable } from '../frame/read-table.ts';
import { writeTable } from '../frame/write-table.ts';
import { checkCall, Transformer, type StageOptions } from './stage.ts';

const schema = z.strictObject({ statement: z.string().min(1) });

export type SQLTransformerParams = z.input<typeof schema>;

/** One SELECT in DuckDB's SQL over the frame, which it knows as `__THIS__`. It cannot reach files. */
export class SQLTransformer extends Transformer<z.output<typeof schema>> {
  readonly kind = 'SQLTransformer';

  constructor(params: SQLTransformerParams) {
    super(checkParams('SQLTransformer', schema, params));
  }

  async transform(frame: Frame, options: StageOptions = {}): Promise<Frame> {
    checkCall('SQLTransformer.transform', frame, options);
    // On one thread, sums and the order of groups are the same every time.
    return Workspace.use({ threads: 1, signal: options.signal }, async (workspace) => {
      const columns = await readTable(workspace, await this.#query(workspace, frame));
      return new Frame(columns.map(([name, column]) => [name, withNames(column, frame.columns.get(name))]));
    });
  }

  async #query(workspace: Workspace, frame: Frame): Promise<SourceTable> {
    try {
      await writeTable(workspace, '__THIS__', frame);
      // A saved stage may come from an untrusted source, so its statement is denied access to files.
      await workspace.run('SET enable_external_access = false; SET lock_configuration = true');
      await workspace.run('CREATE TABLE result AS FROM query($1)', [this.state.statement]);
    } catch (error) {
      workspace.signal?.throwIfAborted();
      throw new InputError('BAD_SQL', `The statement of SQLTransformer failed. ${messageOf(error)}`, {
        cause: error,
      });
    }
    return {
      name: "the statement's result",
      columns: await workspace.rows<SourceColumn>(
        'SELECT column_name AS name, column_type AS type FROM (DESCRIBE result)',
      ),
      relation: 'result',
      detected: { format: 'rows' },
      placeOf: async (index) => `row ${index + 1}`,
      release: async () => undefined,
    };
  }
}

/** SQL loses feature names and labels, so they are copied from the input column of that name if they fit. */
function withNames(column: FrameColumn, before: FrameColumn | undefined): FrameColumn {
  if (
    before &&
    isVector(before) &&
    isVector(column) &&
    (before.width === column.width || lengthOf(column) === 0)
  )
    return { ...column, width: before.width, names: before.names };
  const labels = before?.kind === 'number' ? before.labels : undefined;
  return labels && column.kind === 'number' && column.values.every((index) => index in labels)
    ? { ...column, labels }
    : column;
}
