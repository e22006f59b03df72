import fc from 'fast-check';
import type { Workspace } from '../../tables/src/index.ts';
import type { Interactions } from '../src/interactions.ts';

export interface Row {
  position: number;
  user: string;
  item: string;
  rating: number;
  time: number | null;
  event: string | null;
}

export const DAY = 86_400e6;

/** Fills in what a test does not care about. Positions follow the order given. */
export function numbered(rows: Partial<Row>[]): Row[] {
  return rows.map((row, index) => ({
    user: 'u',
    item: 'i',
    rating: 1,
    time: 0,
    event: null,
    ...row,
    position: index * 2,
  }));
}

export async function tableOf(workspace: Workspace, rows: Partial<Row>[]): Promise<Interactions> {
  const table = workspace.tableName('rows');
  const types = {
    position: 'BIGINT',
    user: 'VARCHAR',
    item: 'VARCHAR',
    rating: 'FLOAT',
    time: 'BIGINT',
    event: 'VARCHAR',
  };
  await workspace.run(
    `CREATE TABLE ${table} AS SELECT unnest(from_json($1, '${JSON.stringify([types])}'), recursive := true)`,
    [JSON.stringify(numbered(rows))],
  );
  return { workspace, table, rowCount: rows.length, hasRating: true, hasTime: true, hasEvent: true };
}

export function rowsOf({ workspace, table }: Interactions): Promise<Row[]> {
  return workspace.rows(
    `SELECT * REPLACE (position::INT AS position, "time"::DOUBLE AS "time") FROM ${table}`,
  );
}

export function relationsIn(workspace: Workspace): Promise<unknown[]> {
  return workspace.rows('SHOW TABLES');
}

export const pairOf = ({ user, item }: Row) => JSON.stringify([user, item]);

/** Few ids and times, so that repeated pairs and ties are common. */
export const someRows = fc
  .array(
    fc.record({
      user: fc.constantFrom('1', '12', '007', "o'neil", '😀', 'u'),
      item: fc.constantFrom('3', '23', '"q"', 'a', 'b', 'c', 'd', 'e', 'f', 'g'),
      rating: fc.integer({ min: -2, max: 5 }),
      time: fc.option(
        fc.integer({ min: -3, max: 6 }).map((day) => day * DAY),
        { freq: 12 },
      ),
    }),
    { minLength: 25, maxLength: 60, size: 'max' },
  )
  .map(numbered);
