import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import {
  checkJob,
  Home,
  parseJob,
  promote,
  readJobText,
  rollbackTarget,
  runJob,
  VersionStore,
} from '../../pipeline/src/index.ts';
import { holdsSecret } from '../../pipeline/src/job/secrets.ts';

import { withExecutor } from '../../sdk/src/master.ts';
import { submit } from '../../sdk/src/submit.ts';
import { csvOf, startWebhook, tasteRows, useServices } from './rig.ts';

const cli = useServices();
const home = new Home(cli.path('.halfstep'));
const read = (file: string) => readFileSync(cli.path(file), 'utf8');

async function run(name: string, more: object = {}) {
  const job = {
    name,
    interactions: 'rows.csv',
    als: { rank: 4, maxIter: 2 },
    publish: { to: `${name}.csv` },
    ...more,
  };
  writeFileSync(cli.path(`${name}.json`), JSON.stringify(job));
  return (await submit(cli.path(`${name}.json`), { home: home.folder, master: 'local' })).record;
}

beforeAll(() => {
  writeFileSync(cli.path('rows.csv'), csvOf(tasteRows(0, 60)));
  writeFileSync(cli.path('few.csv'), csvOf(tasteRows(0, 20)));
});

test('a failed gate changes nothing that is served; promoting overrides it, and a rollback restores the same rows', async () => {
  const store = new VersionStore(home, 'gated');
  const first = await run('gated', { publish: { to: 'gated.csv', coldUsers: 'popular' } });
  const rows = read('gated.csv');
  await expect(run('gated', { gates: {}, interactions: 'few.csv' })).rejects.toThrow(
    /maxRowDrop failed: 160 rows/,
  );
  const other = {
    als: { rank: 2 },
    evaluate: {},
    gates: { floor: 2 },
    publish: { to: 'gated.csv', coldUsers: 'popular' },
  };
  await expect(run('gated', other)).rejects.toMatchObject({ code: 'GATE_FAILED' });
  expect([store.live?.id, read('gated.csv')]).toEqual([first.id, rows]);
  await promote(store, { version: store.list()[0].id });
  expect(read('gated.csv')).not.toBe(rows);
  expect((await cli.json('models', 'rollback', 'gated')).live).toBe(first.id);
  expect(read('gated.csv')).toBe(rows);
  expect(() => rollbackTarget(store)).toThrow('no version that was live before');
});

test('maxDrop compares a metric that both versions have, and says so when there is none', async () => {
  const { told, webhook } = await startWebhook();
  const scored = (...metrics: string[]) => run('changed', { gates: {}, evaluate: { metrics }, webhook });
  await scored('ndcg@10');
  const { gates, warnings } = await scored('ndcg@20');
  expect(gates?.at(-1)).toMatchObject({ gate: 'maxDrop', skipped: true });
  expect(warnings.join()).toMatch(/maxDrop was not checked.*ndcg@20.*ndcg@10/);
  expect(told[1]).toMatchObject({ text: expect.stringContaining('maxDrop was not checked') });
});

test('a rollback needs only the variables of publish, and says what it left unpublished', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('ROWS_OF_TRIAL', 'rows.csv');
  await run('trial');
  await run('trial', { interactions: '${ROWS_OF_TRIAL}', publish: { to: 'elsewhere.csv' } });
  vi.unstubAllEnvs();
  expect((await cli.succeed('models', 'rollback', 'trial')).stderr).toMatch(
    /Published .*elsewhere.csv\nwarning: This version first published to .*trial.csv/,
  );
  await run('trial', { publish: undefined });
  expect((await cli.succeed('models', 'rollback', 'trial')).stderr).toContain('Nothing was published');
});

test('a job that cannot be read still leaves a failed run, and tells its webhook', async () => {
  const { told, webhook } = await startWebhook();
  writeFileSync(cli.path('unset.yaml'), 'name: unset\ninteractions: ${NEVER_SET}\nwebhook: ${HOOK}');
  expect((await cli.start(['submit', 'unset.yaml'], { HOOK: webhook }).ended).code).toBe(2);
  const failure = { name: 'unset', state: 'failed', error: { code: 'UNSET_VARIABLE' } };
  expect(told).toMatchObject([failure]);
  expect(JSON.parse(read(`.halfstep/runs/${told[0]['id']}/run.json`))).toMatchObject(failure);
});

test('warmStart: live starts cold when it must, and old versions go', async () => {
  const settings = { warmStart: 'live', keepVersions: 1 };
  const [first, second] = [await run('warm', settings), await run('warm', settings)];
  const third = await run('warm', { ...settings, als: { rank: 3 } });
  expect([first, second, third].map(({ warmStart }) => warmStart)).toEqual([
    undefined,
    first.version?.folder,
    undefined,
  ]);
  expect(third.warnings.join()).toContain('starts cold');
  expect(new VersionStore(home, 'warm').list().map(({ id }) => id)).toEqual([third.id, second.id]);
  expect(() => checkJob({ interactions: 'a.csv', warmStart: 'live' })).toThrow(
    'needs the job to have a name',
  );
});

test('a run taken up again after its version was saved fits nothing, and publishes only if it was not live', async () => {
  const interrupted = await run('again', { ranker: { candidates: 10 } });
  const job = await parseJob(await readJobText(cli.path('again.json')));
  const retry = async () =>
    (
      await withExecutor('local', (opened) =>
        runJob(job, { ...opened, home, id: interrupted.id, interrupted }),
      )
    ).record;
  expect(interrupted.ranker).toBeDefined();
  const { ranker, load, startedAt } = interrupted;
  const warnings = expect.arrayContaining([expect.stringContaining('interrupted at its publish stage')]);
  expect(await retry()).toMatchObject({ stages: [], ranker, load, startedAt, warnings });
  rmSync(`${home.models}/again/live.json`);
  expect((await retry()).stages).toMatchObject([{ stage: 'publish' }]);
  expect(new VersionStore(home, 'again').live?.id).toBe(interrupted.id);
});

test('a second run of one name exits 1, and kill -9 leaves no lock behind', async () => {
  writeFileSync(
    cli.path('slow.yaml'),
    'name: locked\ninteractions: rows.csv\nals: { maxIter: 10000, rank: 200, checkpointInterval: -1 }',
  );
  const holder = cli.keep(['submit', 'slow.yaml', '--master', 'local']);
  await holder.said(/Fitting/);
  holder.child.kill('SIGSTOP');
  expect(await cli.run('submit', 'slow.yaml')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('under way'),
  });
  holder.child.kill('SIGKILL');
  await holder.ended;
  expect((await run('locked')).state).toBe('succeeded');
  const { runs } = await cli.json('status', '-n', '3');
  expect(runs.map(({ error }) => error?.code)).toEqual([undefined, 'JOB_BUSY', 'DIED']);
});

test('a webhook is told each outcome, and its URL is kept nowhere', async () => {
  const { told, webhook } = await startWebhook((count) => (count === 1 ? 404 : 200));
  const { id, warnings } = await run('hooked', { webhook });
  await expect(run('hooked', { webhook, gates: { minRows: 9999 } })).rejects.toThrow('minRows');
  expect(told).toMatchObject([
    { id, state: 'succeeded' },
    { state: 'failed', error: { code: 'GATE_FAILED' } },
  ]);
  expect(warnings.join()).toContain('status 404');
  const files = readdirSync(home.folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
    /\.jsonl?$/.test(file),
  );
  expect(files.filter((file) => read(`.halfstep/${file}`).includes('unguessable'))).toEqual([]);
  expect(() => checkJob({ interactions: 'a.csv', webhook: 'htp://unguessable' })).toThrow(
    /webhook is given, but/,
  );

  expect((await promote(new VersionStore(home, 'hooked'), { version: id })).published).toHaveLength(1);
  rmSync(cli.path('hooked.json'));
  await expect(promote(new VersionStore(home, 'hooked'), { version: id })).rejects.toThrow('--job');
});

test.each([
  ['source: mysql://app:${PW}@db:3306/d?table=t\nmetrics: [ndcg@30]', false],
  ['source: mysql://db:3306/d?table=t&password=${PW}&user=a', false],
  ['{ "password": "${PW}", webhook: ${HOOK} }', false],
  ['source: mysql://app:p w@db/d', true],
  ['source: mysql://app:${PW:-plain}@db/d', true],
  ['# to: redis://:old@host', true],
  ['password:\n  plain', true],
  ['password: ${PW}x', true],
  ['webhook: https://hooks.example/${PART}', true],
])('%j has a secret written out: %s', (text, expected) => expect(holdsSecret(text)).toBe(expected));
