import { IdDictionary } from '../../interactions/src/index.ts';
import type { ResultBatch, ResultTable } from '../src/write/result-table.ts';

export const COLUMNS = [
  { name: 'user', type: 'text' },
  { name: 'rank', type: 'int' },
  { name: 'item', type: 'text' },
  { name: 'score', type: 'float' },
] as const;

/** Distinct texts that some notation, collation or spreadsheet would merge, cut or run. */
export const AWKWARD = [
  ...['a', 'A', 'á', 'a ', ' a', '7', '007', '7.0', '-5', '1e5', 'NULL', '\\N', 'null', '__proto__'],
  ...["O'Brien", 'say "hi"', '`tick`', 'back\\slash\\', 'a,b', 'a\tb', 'two\nlines', 'cr\r\nlf', 'nul\0'],
  ...['😀', '😁', '日本語', '=1+1', "'=1+1", '@cmd', '?', '%_', "'); DROP TABLE t; --"],
];

export function tableOf(batches: Iterable<ResultBatch> | AsyncIterable<ResultBatch>): ResultTable {
  return {
    columns: COLUMNS,
    key: ['user', 'rank'],
    batches: (async function* () {
      yield* batches;
    })(),
  };
}

/** One row for each awkward text: as the user through a dictionary, and as the item through strings. */
export function awkwardTable() {
  const dictionary = IdDictionary.of(AWKWARD);
  const { length } = AWKWARD;
  const rows = Int32Array.from(AWKWARD, (id) => dictionary.indexOf(id));
  const values = [{ dictionary, rows }, new Int32Array(length).fill(1), AWKWARD];
  return tableOf([{ length, values: [...values, new Float32Array(length).fill(0.5)] }]);
}

export const AWKWARD_ROWS = AWKWARD.map((id) => ({ user: id, rank: 1, item: id, score: 0.5 }));

/** Three rows for each user, all with `edition` as their item, in batches that cut through users. */
export function* editionBatches(edition: string, users: number, batchRows = 1000): Iterable<ResultBatch> {
  for (let from = 0; from < users * 3; from += batchRows) {
    const length = Math.min(batchRows, users * 3 - from);
    const rows = Array.from({ length }, (_, index) => from + index);
    const ranks = Int32Array.from(rows, (row) => (row % 3) + 1);
    const names = rows.map((row) => `u${Math.floor(row / 3)}`);
    yield { length, values: [names, ranks, rows.map(() => edition), Float32Array.from(ranks, (r) => 1 / r)] };
  }
}

export const edition = (name: string, users = 2) => tableOf(editionBatches(name, users));
