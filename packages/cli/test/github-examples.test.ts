import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Workspace } from '../../tables/src/index.ts';
import { MariaDbServer } from '../../tables/test/mariadb-server.ts';
import { writeDemoData } from '../src/demo/write-demo-data.ts';
import { ROOT, useCli } from './cli.ts';

const { path, start, json } = useCli();
let server: MariaDbServer;
let starCount: number;

beforeAll(async () => {
  server = await MariaDbServer.start();
  const files = await writeDemoData(path('data'), { users: 200 });
  const stars = await Workspace.use({}, (workspace) =>
    workspace.rows<object>(
      `SELECT u.id AS a, u.login, r.owner_id, r.owner_username, r.owner_type, r.id AS b, r.name, r.full_name,
         left(r.description, 191), r.language, r.stargazers_count, r.forks_count, s.starred_at
       FROM read_csv($1, all_varchar = true) s JOIN read_csv($2, all_varchar = true) u ON u.id = s.user_id
         JOIN read_csv($3, all_varchar = true) r ON r.id = s.repo_id`,
      [files.stars, files.users, files.repos],
    ),
  );
  starCount = stars.length;
  await server.query(`CREATE TABLE app_repostarring (
    id INT AUTO_INCREMENT PRIMARY KEY, from_user_id INT NOT NULL, from_username VARCHAR(39) NOT NULL,
    repo_owner_id INT, repo_owner_username VARCHAR(39), repo_owner_type VARCHAR(16), repo_id INT NOT NULL,
    repo_name VARCHAR(100), repo_full_name VARCHAR(140), repo_description VARCHAR(191), repo_language VARCHAR(32),
    stargazers_count INT, forks_count INT, starred_at DATETIME(6), UNIQUE (from_user_id, repo_id))`);
  const rows = stars.map((star) => [
    null,
    ...Object.values(star).slice(0, -1),
    Object.values(star).at(-1).replace(/T|Z/g, ' ').trim(),
  ]);
  await server.query('INSERT INTO app_repostarring VALUES ?', [rows]);
});
afterAll(() => server?.stop());

async function submit(example: string, ...args: string[]) {
  const DB_URL = server.url().replace(/\?$/, '');
  const outcome = await start(['submit', join(ROOT, 'examples', example), '--format', 'json', ...args], {
    DB_URL,
  }).ended;
  expect(outcome.code, outcome.stderr).toBe(0);
  const record = JSON.parse(outcome.stdout);
  const events = readFileSync(path(`.halfstep/runs/${record.id}/events.jsonl`), 'utf8');
  expect(outcome.stdout + outcome.stderr + events).not.toContain(MariaDbServer.PASSWORD);
  return record;
}

const published = () => server.query('SELECT * FROM app_recommendation ORDER BY user, `rank`');

test('the ALS example goes from a flat table to a published one, the same locally and on a cluster', async () => {
  const short = ['--conf', 'als.maxIter=4'];
  const record = await submit('github-als.yaml', '--out', 'model', ...short);
  expect(record).toMatchObject({ load: { rows: { kept: starCount } }, tuning: { trials: { length: 8 } } });
  expect(record.evaluation.metrics['ndcg@30']).toBeGreaterThan(record.evaluation.baseline['ndcg@30']);

  const local = await published();
  expect(local).toHaveLength(30 * record.counts.users);
  const login = String(local[0].userLabel);
  const names = (await json('recommend', 'model', '--user', login, '-n', '30')).map(
    ({ label }: { label: string }) => label,
  );
  expect(names).toEqual(local.slice(0, 30).map(({ label }) => label));
  const starred = await server.query('SELECT repo_full_name FROM app_repostarring WHERE from_username = ?', [
    login,
  ]);
  expect(starred.length).toBeGreaterThan(0);
  expect(starred.filter(({ repo_full_name }) => names.includes(repo_full_name))).toEqual([]);

  await server.query('DROP TABLE app_recommendation');
  const clustered = await submit('github-als.yaml', '--master', 'local-cluster[2,1]', ...short);
  expect(clustered.tuning).toEqual(record.tuning);
  expect(await published()).toEqual(local);
});

test('the example with no grid publishes for every user', async () => {
  await submit('github-auto.yaml', '--conf', 'tune.trials=5');
  expect(new Set((await published()).map(({ user }) => user)).size).toBe(200);
});
