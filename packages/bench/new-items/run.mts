// Scores items that a model has only the text of: a tenth of each real set's items lose all their training rows.
import { writeFileSync } from 'node:fs';
import { sql, submit, type ALSModel } from '@halfstep/sdk';
import { realData, scratchPath } from '../harness/processes.mts';

const SETS = {
  'citeulike-t': { items: 'articles.csv.gz', rows: 'train.csv' },
  'github-stars': { items: 'repos.csv', rows: 'train.csv' },
  'amazon-beauty': { items: 'items.csv', rows: 'train.csv.gz' },
};
const [K, METRIC] = [10, 'recall@10'];
const quiet = { home: scratchPath('home'), onWarning: (): void => undefined };

const results: Record<string, object> = {};
for (const [name, files] of Object.entries(SETS)) {
  const tables = { rows: realData(`${name}/${files.rows}`) };
  const pairs = (isNew: boolean): Promise<{ user: string; item: string }[]> =>
    sql(
      `SELECT "user"::VARCHAR AS "user", item::VARCHAR AS item FROM rows WHERE (md5_number(item::VARCHAR) % 10 = 0) = ${isNew}`,
      { tables },
    );
  const [kept, hidden] = [await pairs(false), await pairs(true)];
  const fresh = [...new Set(hidden.map(({ item }) => item))];
  const allow = scratchPath('allow.txt');
  writeFileSync(allow, fresh.join('\n'));
  const job = {
    ...{ name, interactions: { source: kept }, als: { rank: 64, alpha: 10, regParam: 0.3 } },
    items: { source: realData(`${name}/${files.items}`), refresh: '1h' },
  };
  const recallOf = async (model: ALSModel): Promise<number> =>
    (await model.evaluate(hidden, { ...quiet, metrics: [METRIC] })).metrics[METRIC];
  const [open, narrowed] = [await submit(job, quiet), await submit({ ...job, publish: { allow } }, quiet)];
  const listed = (await open.model.recommendForAllUsers(K, quiet)).flatMap(
    ({ recommendations }) => recommendations,
  );
  const isFresh = new Set(fresh);
  results[name] = {
    'new items': fresh.length,
    [`${METRIC} among them`]: (await recallOf(narrowed.model)).toFixed(3),
    'by chance': (K / fresh.length).toFixed(3),
    'their share of all top tens': (
      listed.filter(({ item }) => isFresh.has(item)).length / listed.length
    ).toFixed(3),
  };
}
console.table(results);
