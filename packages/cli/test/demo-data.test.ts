import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Workspace } from '../../tables/src/index.ts';
import { writeDemoData } from '../src/demo/write-demo-data.ts';

const folder = mkdtempSync(join(tmpdir(), 'halfstep-demo-'));
let workspace: Workspace;
const value = async (sql: string) => Number(Object.values((await workspace.rows<object>(sql))[0])[0]);

beforeAll(async () => {
  workspace = await Workspace.open();
  for (const [table, path] of Object.entries(await writeDemoData(join(folder, 'default')))) {
    await workspace.run(`CREATE TABLE ${table} AS FROM read_csv($1)`, [path]);
  }
  await workspace.run(`CREATE VIEW joined AS
    SELECT starred_at, bio, repos.name, greatest(users.created_at, repos.created_at) AS both_exist
    FROM stars JOIN users ON users.id = user_id JOIN repos ON repos.id = repo_id`);
});

afterAll(async () => {
  await workspace.close();
  rmSync(folder, { recursive: true });
});

it('has unique names, and about 50 distinct stars a user', async () => {
  expect(await value('SELECT count(DISTINCT login) FROM users')).toBe(2000);
  expect(await value('SELECT count(DISTINCT full_name) FROM repos')).toBe(3000);
  const stars = await value('SELECT count(*) FROM stars');
  expect(stars / 100_000).toBeCloseTo(1, 1);
  expect(await value('SELECT count(DISTINCT (user_id, repo_id)) FROM stars')).toBe(stars);
  expect(await value('SELECT count(*) FROM joined WHERE starred_at >= both_exist')).toBe(stars);
  expect(await value('SELECT count(DISTINCT (owner_id, owner_username, owner_type)) FROM repos')).toBe(
    await value('SELECT count(DISTINCT owner_id) FROM repos'),
  );
});

it('has users star what their bios say they like', async () => {
  // By chance it would be 2 niches in 48.
  expect(await value(`SELECT avg(contains(bio, split_part(name, '-', 1))::INT) FROM joined`)).toBeGreaterThan(
    0.5,
  );
});

it('gives the same bytes for the same seed only', async () => {
  const text = async (seed: number) =>
    Object.values(await writeDemoData(folder, { seed, users: 100 })).map((path) =>
      readFileSync(path, 'utf8'),
    );
  const first = await text(1);
  expect(await text(1)).toEqual(first);
  expect((await text(2))[2]).not.toBe(first[2]);
});

it('explains a bad size or place', async () => {
  await expect(writeDemoData(folder, { users: 5 })).rejects.toThrow(/from 100 to 1,000,000/);
  const { stars } = await writeDemoData(folder, { users: 100 });
  await expect(writeDemoData(stars)).rejects.toThrow(/a file stands where a folder is needed/);
});
