import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { Home, unstartedRecord } from '../../pipeline/src/index.ts';
import { Service } from '../src/operations/service.ts';
import { useServices } from './rig.ts';

const QUEUED = '20240401-030000-4d5e6f';
const { path, run, succeed, serve } = useServices();
let homes = 0;

/** A home with the schedule `stars`, a copy of it named `other`, and one queued job. */
function makeHome() {
  const folder = path(`home-${homes++}`);
  cpSync(fileURLToPath(new URL('fixtures/home-v1', import.meta.url)), folder, { recursive: true });
  const host = { version: '0', kernel: '', jobEntry: '', pageFolder: '', describe: () => [] };
  const service = new Service({ ...host, home: new Home(folder) });
  service.schedules.save({ ...service.schedules.get('stars'), name: 'other' });
  const change = (file: string, edit: (text: string) => string) =>
    writeFileSync(`${folder}/${file}`, edit(readFileSync(`${folder}/${file}`, 'utf8')));
  function writeRun(id: string, fields: object) {
    const record = { ...unstartedRecord({ id, name: 'stars', master: 'local' }), plan: ['load'], ...fields };
    mkdirSync(`${folder}/runs/${id}`, { recursive: true });
    writeFileSync(`${folder}/runs/${id}/run.json`, JSON.stringify(record));
  }
  return { folder, service, change, writeRun };
}

describe('a schedule', () => {
  test.each<[string, (text: string) => string]>([
    ['is empty', () => ''],
    ['is newer', (text) => text.replace('"formatVersion":1', '"formatVersion":2')],
    ['has no valid pattern', (text) => text.replace('0 3 * * *', '0 3')],
    ['has no valid time', (text) => text.replace(/"since":"[^"]*"/, '"since":"x"')],
    ['has the name of another', (text) => text.replace('"name":"stars"', '"name":"other"')],
  ])('whose file %s is reported by path, hides no other, and can be removed', async (_, edit) => {
    const { folder, service, change } = makeHome();
    change('schedules/stars/schedule.json', edit);
    const message = expect.stringContaining(`${folder}/schedules/stars/schedule.json`);
    expect(await service.call('listSchedules', {})).toMatchObject({
      schedules: [{ name: 'other' }],
      unreadable: [{ name: 'stars', message }],
    });
    await expect(service.call('pauseSchedule', { name: 'stars' })).rejects.toMatchObject({ message });
    await service.call('removeSchedule', { name: 'stars' });
    expect((await service.call('listSchedules', {})).unreadable).toEqual([]);
    await expect(service.call('removeSchedule', { name: 'stars' })).rejects.toThrow('There is no schedule');
  });

  test('goes on from the time of its note of firing, if that is damaged', async () => {
    const { folder, service, change } = makeHome();
    change('schedules/stars/firing.json', () => '');
    utimesSync(`${folder}/schedules/stars/firing.json`, 0, new Date('2024-05-01T19:00:01Z'));
    const { schedules } = await service.call('listSchedules', {});
    expect(schedules[1]).toMatchObject({ name: 'stars', nextRunAt: '2024-05-02T19:00:00.000Z' });
  });

  test('that is damaged is a warning of the command line, and a metric', async () => {
    const { folder, change } = makeHome();
    change('schedules/stars/schedule.json', () => '');
    const [{ stdout, stderr }, ui] = await Promise.all([
      succeed('schedule', 'list', '--home', folder),
      serve(['ui', '--home', folder]),
    ]);
    expect(stdout).toContain('other');
    expect(stderr).toContain('halfstep schedule remove stars');
    expect(await (await fetch(`${ui.url}/metrics`)).text()).toContain('unreadable_schedule{name="stars"} 1');
  });
});

describe('a job', () => {
  test('whose place in the queue is damaged is listed by path, and kill removes it', async () => {
    const { folder, service, change } = makeHome();
    change(`queue/${QUEUED}.json`, () => '');
    const { jobs } = await service.call('listJobs', {});
    expect(jobs[0].error?.message).toContain(`queue/${QUEUED}.json`);
    expect((await run('kill', QUEUED, '--home', folder)).code).toBe(0);
    expect(existsSync(`${folder}/queue/${QUEUED}.json`)).toBe(false);
    expect((await service.call('listJobs', {})).jobs).toEqual([]);
  });

  test('is known by either of its two files', async () => {
    const { service, change, writeRun } = makeHome();
    writeRun(QUEUED, { stages: 'none' });
    expect(await service.call('getJob', { id: QUEUED })).toMatchObject({ name: 'stars', state: 'queued' });
    writeRun(QUEUED, {});
    change(`queue/${QUEUED}.json`, () => '');
    expect(await service.call('getJob', { id: QUEUED })).toMatchObject({ name: 'stars', state: 'running' });
  });

  test('whose record lacks a part is refused by path', async () => {
    const { service, writeRun } = makeHome();
    writeRun('partial', { stages: undefined });
    await expect(service.call('getJob', { id: 'partial' })).rejects.toThrow(
      'partial/run.json is not a whole',
    );
  });

  test('whose process died ended at its last sign of life', async () => {
    const { folder, service, writeRun } = makeHome();
    const [startedAt, endedAt] = ['2024-05-01T00:00:00.000Z', '2024-05-01T00:00:42.000Z'];
    writeRun('dead', { pid: spawnSync('true').pid, startedAt });
    expect(await service.call('getJob', { id: 'dead' })).toMatchObject({ endedAt: startedAt });
    const lastEvent = JSON.stringify({ at: Date.parse(endedAt), type: 'checkpoint', iteration: 1 });
    writeFileSync(`${folder}/runs/dead/events.jsonl`, `${lastEvent}\n{"at":17`);
    const ended = { state: 'failed', endedAt, error: { code: 'DIED' } };
    expect(await service.call('getJob', { id: 'dead' })).toMatchObject({ ...ended, record: ended });
    expect((await service.call('listJobs', { state: 'failed' })).jobs).toMatchObject([ended]);
  });
});
