import { readFileSync } from 'node:fs';

interface Row {
  readonly user: string;
  readonly rank: number;
  readonly item: string;
  readonly score: number;
  readonly source?: string;
}

/** The rows of a published JSON Lines file. */
export function readPublished(path: string): Row[] {
  return readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line) as Row);
}

/** One short entry for each row, as there are many. */
export function briefly(rows: readonly Row[]): unknown[] {
  return rows.map(({ user, item, score }) => [user, item, score]);
}
