import { HalfstepError, InputError, messageOf } from '@halfstep/errors';
import { matchColumns } from '../../read/source-errors.ts';
import type { SourceTable } from '../../source-table.ts';
import { sqlName, sqlString } from '../../sql-text.ts';
import type { Workspace } from '../../workspace.ts';
import { literalPath, type SourceFile } from './source-files.ts';

interface Described {
  readonly column_name: string;
  readonly column_type: string;
}

export async function openParquet(
  workspace: Workspace,
  name: string,
  files: SourceFile[],
): Promise<SourceTable> {
  const paths = await Promise.all(
    files.map(async ({ path }) => sqlString(await literalPath(workspace, path))),
  );
  let firstNames: string[] | undefined;
  const schemas = new Map<string, Described[]>();
  for (const [index, file] of files.entries()) {
    const columns = await workspace
      .rows<Described>(`DESCRIBE FROM read_parquet(${paths[index]}, hive_partitioning = false)`)
      .catch((error: unknown) => {
        throw explainParquetError(workspace, file.name, error);
      });
    const names = columns.map((column) => column.column_name);
    matchColumns(files[0].name, (firstNames ??= names), file.name, names);
    schemas.set(JSON.stringify(columns), columns);
  }
  // Folders named `day=2024-01-01` add a column, as they do in Spark. Its values stay text, like any id.
  const read = (list: string[]): string =>
    `read_parquet([${list.join(', ')}], union_by_name = ${schemas.size > 1}, hive_types_autocast = false)`;
  const columns = await workspace.rows<Described>(`DESCRIBE FROM ${read(paths)}`);
  refuseLossyUnion(name, columns, [...schemas.values()].flat());
  return {
    name,
    columns: columns.map((column) => ({ name: column.column_name, type: column.column_type })),
    relation: read(paths),
    detected: { format: 'parquet', files: files.map((file) => file.name) },
    async placeOf(index) {
      let row = index;
      for (const [at, file] of files.entries()) {
        const [{ count }] = await workspace.rows<{ count: number }>(
          `SELECT count(*)::DOUBLE AS count FROM ${read([paths[at]])}`,
        );
        if (row < count) return `${file.name}, row ${row + 1}`;
        row -= count;
      }
      return name;
    },
    release: async () => {},
  };
}

/** Where one file has text and another has doubles, the id 7 would come out as both `7` and `7.0`. */
function refuseLossyUnion(name: string, united: Described[], parts: Described[]): void {
  const clash = parts.find(
    (part) =>
      /^(FLOAT|DOUBLE|DECIMAL)/.test(part.column_type) &&
      united.some(
        (column) =>
          column.column_name.toLowerCase() === part.column_name.toLowerCase() &&
          column.column_type === 'VARCHAR',
      ),
  );
  if (!clash) return;
  throw new InputError(
    'COLUMNS_DIFFER',
    `The column ${sqlName(clash.column_name)} is text in some files of ${name} and ${clash.column_type} in others. Export them with one type.`,
  );
}

export function explainParquetError(workspace: Workspace, name: string, error: unknown): unknown {
  if (workspace.signal?.aborted || error instanceof HalfstepError) return error;
  return new InputError(
    'DAMAGED_FILE',
    `${name} is cut off or damaged (${messageOf(error).split('\n')[0]}). Copy or export it again.`,
    { cause: error },
  );
}
