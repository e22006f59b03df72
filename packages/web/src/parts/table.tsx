import type { ComponentChildren, VNode } from 'preact';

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
}): VNode {
  const { name, rows, columns, keyOf, isMarked } = props;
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
          {rows.map((row, place) => (
            <tr key={keyOf?.(row) ?? place} class={isMarked?.(row) ? 'marked' : undefined}>
              {columns.map(({ cell, kind }, index) => (
                <td key={index} class={kind}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
