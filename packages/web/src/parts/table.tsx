import { Fragment, type ComponentChildren, type VNode } from 'preact';

export interface Column<Row> {
  readonly name: string;
  readonly cell: (row: Row) => ComponentChildren;
  /** `number` aligns right, `wide` takes the spare room and wraps, and `extra` is dropped on a narrow screen. */
  readonly kind?: 'number' | 'wide' | 'extra' | 'number extra' | 'wide extra';
}

export function Table<Row>(props: {
  name: string;
  rows: readonly Row[];
  columns: readonly Column<Row>[];
  /** Needed where rows move and hold controls. */
  keyOf?: (row: Row) => string;
  isMarked?: (row: Row) => boolean;
  /** What a narrow screen must not lose with the `extra` columns. It gets a line under the row. */
  noteOf?: (row: Row) => ComponentChildren;
}): VNode {
  const { name, rows, columns, keyOf, isMarked, noteOf } = props;
  const narrowColumns = columns.filter(({ kind }) => !kind?.includes('extra')).length;
  return (
    <div class="scroll">
      <table aria-label={name}>
        <thead>
          <tr>
            {columns.map((column, index) => (
              <th key={index} scope="col" class={column.kind}>
                {column.name}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, place) => {
            const [marked, note] = [isMarked?.(row) ? 'marked' : undefined, noteOf?.(row)];
            return (
              <Fragment key={keyOf?.(row) ?? place}>
                <tr class={marked}>
                  {columns.map(({ cell, kind }, index) => (
                    <td key={index} class={kind}>
                      {cell(row)}
                    </td>
                  ))}
                </tr>
                {note && (
                  <tr class={`note ${marked ?? ''}`}>
                    <td colSpan={narrowColumns}>{note}</td>
                  </tr>
                )}
              </Fragment>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
