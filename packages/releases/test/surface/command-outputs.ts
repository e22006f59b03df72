// Records name an output by its command line, so add lines here and leave the old ones as they are.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jsonLines, type Findings } from './findings.ts';
import { stdoutOf, type Sandbox } from './sandbox.ts';
import { BIN } from './surface.ts';

const METRICS = [
  'rmse',
  'mse',
  'mae',
  'r2',
  'map',
  'map@5',
  'ndcg@5',
  'precision@5',
  'recall@5',
  'hitRate@5',
  'hit-rate@5',
  'hr@5',
  'coverage@5',
];
const SQL_TABLES = ['user_factors', 'item_factors', 'history', 'recommendations'];

const IN_BOTH_FORMATS = [
  'inspect ratings.csv --min-item-count 2',
  'submit named.json --dry-run',
  'predict plain ratings.csv',
  'recommend ranked --user 1',
  'similar plain --item 1',
  'explain plain --user 1 --item 2',
  'evaluate ranked ratings.csv --include-seen --metric ndcg@5',
];
/** Each run costs half a second, and the JSON of these has no key that is not locked by another name. */
const IN_CSV = [
  'inspect items.csv',
  'train ratings.csv --out spare --rank 2 --max-iter 1',
  'recommend plain --item 1',
  'recommend plain --history 1',
  'similar plain --user 1',
];
const FAILING = [
  'train --no-such-flag',
  'train no-such-file.csv --out spare',
  'submit named.json --conf name=gated --conf gates.minRows=100000',
];

/** Reads what the commands that need no driver print, write and exit with. */
export async function readCommandOutputs(sandbox: Sandbox, findings: Findings): Promise<void> {
  const json = async (line: string): Promise<void> =>
    findings.addKeys('jsonKeys', line, JSON.parse(await sandbox.run(`${line} --format json`)));
  const csv = async (line: string): Promise<void> =>
    findings.addColumns(line, await sandbox.run(`${line} --format csv`));
  const exitCode = async (line: string): Promise<void> =>
    findings.add('exitCodes', [`${line}: ${await sandbox.start(line).ended}`]);

  const steps = [
    () =>
      json('train ratings.csv --out plain --rank 2 --max-iter 2 --bias --users users.csv --items items.csv'),
    () => json('submit whole.json --out ranked'),
    () => readPublished(sandbox, findings),
    ...IN_BOTH_FORMATS.map((line) => () => json(line)),
    ...[...IN_BOTH_FORMATS, ...IN_CSV].map((line) => () => csv(line)),
    ...FAILING.map((line) => () => exitCode(line)),
    () => readMetrics(sandbox, findings),
    () => readSqlTables(sandbox, findings),
    async () => {
      const { generated, example } = JSON.parse(await sandbox.run('demo --users 100 --format json'));
      // The rest is a run record, whose keys the other commands show.
      findings.addKeys('jsonKeys', 'demo', { generated, example });
    },
  ];
  for (const step of steps) await findings.attempt(step);
}

function readPublished({ folder }: Sandbox, findings: Findings): void {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  findings.addColumns('published', read('whole.csv'));
  findings.addKeys('jsonKeys', 'published', jsonLines(read('whole.jsonl')));
}

async function readMetrics(sandbox: Sandbox, findings: Findings): Promise<void> {
  const line = `evaluate plain ratings.csv --include-seen --metric ${METRICS.join()} --format json`;
  const scores = JSON.parse(await sandbox.run(line));
  findings.add(
    'evaluationMetrics',
    METRICS.filter((name) => typeof scores[name] === 'number'),
  );
}

async function readSqlTables(sandbox: Sandbox, findings: Findings): Promise<void> {
  const query = SQL_TABLES.map(
    (table) => `SELECT '${table}: ' || column_name AS name FROM (DESCRIBE ${table})`,
  );
  const args = [BIN, 'sql', query.join(' UNION ALL '), '--model', 'ranked', '--format', 'json'];
  const rows: { name: string }[] = JSON.parse(await stdoutOf(sandbox.spawn(process.execPath, args)));
  findings.add(
    'sqlColumns',
    rows.map(({ name }) => name),
  );
}
