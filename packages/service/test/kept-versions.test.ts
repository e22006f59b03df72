import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { REJECTED, useNights } from './nights.ts';

const { cli, night, api, model, read, stored } = useNights();
const rejectedNight = (name: string, more = {}) =>
  expect(night(name, { ...REJECTED, ...more })).rejects.toMatchObject({ code: 'GATE_FAILED' });
const statesOf = async (name: string) => (await model(name)).versions.map(({ state }) => state);
const commandIn = (problem: string) => problem.split('run: halfstep ')[1].split(' ');

test('rejected versions are counted apart, and keep their mark once promoted', async () => {
  const keep = { keepVersions: 3 };
  for (let nights = 0; nights < 3; nights++) await night('marks', keep);
  for (let nights = 0; nights < 4; nights++) await rejectedNight('marks', keep);
  expect(await statesOf('marks')).toEqual([...Array(3).fill('rejected'), 'live', 'retired', 'retired']);

  const [{ id }] = (await model('marks')).versions;
  const { stdout } = await cli.succeed('models', 'promote', 'marks', id, '--format', 'table');
  expect(stdout).toMatch(new RegExp(`${id} +live, was rejected`));
  await night('marks', keep);
  expect((await model('marks')).versions[1]).toMatchObject({ id, state: 'retired', rejected: true });
});

test('an empty version.json hides nothing else, and stops neither a rollback nor a night', async () => {
  const [first, second] = [await night('holed'), await night('holed')];
  const path = stored('holed', second.id, 'version.json');
  writeFileSync(path, '');
  expect((await api('GET /api/models')).json.models).toMatchObject([
    {
      name: 'holed',
      live: second.id,
      versions: [{ id: first.id }],
      problems: [expect.stringContaining(path)],
    },
    { name: 'marks', problems: [] },
  ]);
  expect((await api('GET /metrics')).text).toContain('live_version_timestamp_seconds{name="marks"}');
  expect((await cli.succeed('models', 'list')).stderr).toContain(
    `${path} is damaged. Restore it, or remove it`,
  );
  expect((await api('POST /api/models/holed/rollback')).json.live).toBe(first.id);
  expect((await night('holed')).warnings.join()).toContain(path);

  rmSync(path);
  await night('holed');
  expect([(await model('holed')).problems, existsSync(stored('holed', second.id))]).toEqual([[], false]);
});

test('a version of a newer format is not called damaged, and is never pruned', async () => {
  const { id } = await night('newer');
  const path = stored('newer', id, 'version.json');
  writeFileSync(path, readFileSync(path, 'utf8').replace('"formatVersion": 1', '"formatVersion": 2'));
  for (let nights = 0; nights < 3; nights++) await night('newer', { keepVersions: 1 });
  expect(await model('newer')).toMatchObject({
    versions: [{ state: 'live' }, { state: 'retired' }],
    problems: [expect.stringContaining(`${path} has format version 2`)],
  });
  expect(existsSync(stored('newer', id, 'model'))).toBe(true);
});

test.each(['live.json', 'journal.json'])('a %s of a newer format is never written over', async (file) => {
  const name = `newer-${file}`;
  await night(name);
  const format = file === 'live.json' ? 'halfstep-live' : 'halfstep-release';
  const [text, rows] = [JSON.stringify({ format, formatVersion: 2 }), read(`${name}.csv`)];
  writeFileSync(stored(name, file), text);
  await expect(night(name)).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
  expect([readFileSync(stored(name, file), 'utf8'), read(`${name}.csv`)]).toEqual([text, rows]);
  expect((await model(name)).problems).toEqual([expect.stringContaining('format version 2')]);
});

test('a copy stands in for a damaged live.json, so a rollback still works', async () => {
  const [first, second] = [await night('copied'), await night('copied')];
  writeFileSync(stored('copied', 'live.json'), '{"format":');
  expect(await model('copied')).toMatchObject({
    live: second.id,
    problems: [expect.stringContaining('live.json')],
  });
  expect((await api('POST /api/models/copied/rollback')).json).toMatchObject({
    live: first.id,
    problems: [],
  });
});

test('with no copy of a damaged live.json nothing is pruned, and a rollback must name its version', async () => {
  const ids = [await night('lost'), await night('lost'), await night('lost')].map(({ id }) => id);
  rmSync(stored('lost', 'published.json'), { force: true });
  writeFileSync(stored('lost', 'live.json'), '');
  await rejectedNight('lost', { keepVersions: 1 });
  expect(await model('lost')).toMatchObject({
    versions: [{}, ...ids.toReversed().map((id) => ({ id }))],
    problems: [expect.stringContaining('Which version is live is unknown')],
  });
  expect((await api('POST /api/models/lost/rollback')).json.error.message).toContain('Name one with --to');
  expect((await api('POST /api/models/lost/rollback', { to: ids[1] })).json).toMatchObject({
    live: ids[1],
    problems: [],
  });
});

test.each(['its command', 'a rejected night'])(
  'a damaged journal leaves the destinations unknown until %s',
  async (by) => {
    const name = by.replaceAll(' ', '-');
    await night(name);
    const rows = read(`${name}.csv`);
    writeFileSync(stored(name, 'journal.json'), '');
    writeFileSync(cli.path(`${name}.csv`), 'rows of a release that was cut');
    const { release, problems } = await model(name);
    expect([release, problems]).toEqual([
      undefined,
      [expect.stringMatching(/journal.json is damaged.* is unknown/)],
    ]);
    await (by === 'its command' ? cli.succeed(...commandIn(problems[0])) : rejectedNight(name));
    expect([(await model(name)).problems, read(`${name}.csv`)]).toEqual([[], rows]);
  },
);
