import { join } from 'node:path';
import { tableFromArrays } from 'apache-arrow';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startRedis, type ThrowawayRedis } from '../../cluster/src/index.ts';
import { IdDictionary, loadInteractions } from '../../interactions/src/index.ts';
import { openTable } from '../src/read/open-table.ts';
import type { Source } from '../src/source-table.ts';
import { sqlName } from '../src/sql-text.ts';
import { Workspace } from '../src/workspace.ts';
import { publish } from '../src/write/publish.ts';
import { MariaDbServer } from './mariadb-server.ts';

const TEXTS = [
  ...["O'Brien", 'say "hi"', '"', '`tick`', '😀', '😁', '=1+1', "'=1+1", '@cmd', 'back\\slash\\', 'a,b;c'],
  ...['7', '007', 'a', 'A', "'); DROP TABLE t; --", '$1', '?'],
];
/** MySQL allows no emoji in a name. */
const NAME = '=it\'s "a" `t` ☃';
const [USER, ITEM, LABEL] = ['user', 'item', 'label'].map((role) => `${NAME} ${role}`);
const ROWS = TEXTS.map((text, row) => ({
  [USER]: text,
  [ITEM]: TEXTS.at(row - 1)!,
  [LABEL]: `${text} ${NAME}`,
}));

let workspace: Workspace;
let mariadb: MariaDbServer;
let redis: ThrowawayRedis;
beforeAll(async () => {
  [workspace, mariadb, redis] = await Promise.all([Workspace.open(), MariaDbServer.start(), startRedis()]);
});
afterAll(() => Promise.all([workspace.close(), mariadb.stop(), redis.stop()]));

const column = (name: string) => ROWS.map((row) => row[name]);
const file = (ending: string) => join(workspace.scratchFolder, `${NAME}😀.${ending}`);

function result() {
  const dictionary = IdDictionary.of(TEXTS);
  const users = { dictionary, rows: Int32Array.from(TEXTS, (id) => dictionary.indexOf(id)) };
  async function* batches() {
    yield { length: ROWS.length, values: [users, column(ITEM), column(LABEL)] };
  }
  const columns = [USER, ITEM, LABEL].map((name) => ({ name, type: 'text' as const }));
  return { columns, key: [USER], batches: batches() };
}

async function rowsOf(source: Source) {
  const { relation, columns } = await openTable(workspace, source, { header: true });
  return workspace.rows<Record<string, string>>(
    `SELECT ${columns.map(({ name }) => sqlName(name))} FROM ${relation}`,
  );
}

test('ids, labels and names stay text through every sink and source', async () => {
  const readable = [...['csv', 'tsv.gz', 'jsonl', 'json', 'parquet'].map(file), mariadb.url(`table=${NAME}`)];
  await publish(result(), [...readable, `${redis.url}?key=${NAME}😀`], { escapeFormulas: false });

  const client = new Redis(redis.url);
  const lists = await client.hgetall(`${NAME}😀`).finally(() => client.disconnect());
  const fromRedis = Object.entries(lists).map(([user, list]) => ({ [USER]: user, ...JSON.parse(list)[0] }));
  const arrow = tableFromArrays(Object.fromEntries([USER, ITEM, LABEL].map((name) => [name, column(name)])));

  for (const source of [...readable, fromRedis, arrow]) {
    expect(new Set(await rowsOf(source)), String(source)).toEqual(new Set(ROWS));
    const { interactions } = await loadInteractions(workspace, { source, userCol: USER, itemCol: ITEM });
    const pairs = await workspace.rows<object>(`SELECT "user", item FROM ${interactions.table}`);
    expect(new Set(pairs), String(source)).toEqual(
      new Set(ROWS.map((row) => ({ user: row[USER], item: row[ITEM] }))),
    );
  }
});

test('by default a CSV cell cannot be a formula, and distinct ids stay distinct', async () => {
  await publish(result(), [file('inert.csv')]);
  const rows = await rowsOf(file('inert.csv'));
  expect(
    rows
      .flatMap(Object.entries)
      .flat()
      .filter((cell) => /^[=@]/.test(cell)),
  ).toEqual([]);
  expect(new Set(rows.map((row) => row[`'${USER}`])).size).toBe(TEXTS.length);
});
