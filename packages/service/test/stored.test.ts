import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { useCli } from '../../cli/test/cli.ts';
import { Home, VersionStore } from '../../pipeline/src/index.ts';
import { Service } from '../src/operations/service.ts';

const VERSION = '20240331-030000-1a2b3c';
const { path } = useCli();

function copyOfFixture(name: string) {
  cpSync(fileURLToPath(new URL('fixtures/home-v1', import.meta.url)), path(name), { recursive: true });
  const home = new Home(path(name));
  const service = new Service({
    home,
    version: '0',
    kernel: '',
    jobEntry: '',
    pageFolder: '',
    describe: () => [],
  });
  const readAll = async () => ({
    job: await service.call('getJob', { id: '20240401-030000-4d5e6f' }),
    ...(await service.call('listSchedules', {})),
    ...(await service.call('listModels', {})),
    cold: new VersionStore(home, 'stars').coldUsers(VERSION),
  });
  return { service, readAll };
}

test('a home of format version 1 opens', async () => {
  expect(await copyOfFixture('old').readAll()).toMatchObject({
    job: { name: 'stars', state: 'queued' },
    schedules: [{ cron: '0 3 * * *', nextRunAt: '2024-04-01T19:00:00.000Z' }],
    models: [{ live: VERSION, versions: [{ state: 'live', metrics: { 'ndcg@30': 0.5 } }] }],
    cold: [{ id: '007', seen: [2] }],
  });
});

test.each(['queue/20240401-030000-4d5e6f.json', `models/stars/${VERSION}/cold-users.json`])(
  '%s is refused by name when it is newer, or damaged',
  async (file) => {
    const { readAll } = copyOfFixture('changed');
    const text = readFileSync(path(`changed/${file}`), 'utf8');
    writeFileSync(path(`changed/${file}`), text.replace('"formatVersion":1', '"formatVersion":2'));
    await expect(readAll()).rejects.toThrow(`${file} has format version 2`);
    writeFileSync(path(`changed/${file}`), text.slice(0, 60));
    await expect(readAll()).rejects.toThrow(`${file} is not a whole`);
  },
);

test.each([
  { cron: '0 3' },
  { cron: '61 * * * *' },
  { cron: '0 0 31 2 *' },
  { cron: 'H 3 * * *' },
  { tz: 'Taipei' },
])('a schedule with %j is refused', (change) => {
  const { schedules } = copyOfFixture('bad').service;
  expect(() => schedules.save({ ...schedules.get('stars'), ...change })).toThrow(
    `schedule.${Object.keys(change)[0]} is`,
  );
});
