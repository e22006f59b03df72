import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { unstartedRecord } from '../src/records/abandon.ts';
import type { UntimedEvent } from '../src/records/events.ts';
import { meterOf } from '../src/records/meter.ts';
import { advanceRecord } from '../src/records/record.ts';
import { RunFiles } from '../src/records/run-files.ts';

type Call = [at: number, step: string, done: number, total?: number];

function eventsOf(calls: Call[]): UntimedEvent[] {
  const events: UntimedEvent[] = [];
  let now = 0;
  const meter = meterOf(
    (event) => events.push(event),
    () => now,
  );
  for (const [at, step, done, total = 100] of calls) {
    now = at;
    meter(step, done, total);
  }
  return events;
}

const steady = (step: string, from: number, count: number, total = 100): Call[] =>
  Array.from({ length: count }, (_, done) => [from + 100 * done, step, done, total]);

test('steps of under a second give no event, even when they end', () => {
  expect(eventsOf([...steady('reading', 0, 10, 9), ...steady('sorting', 1000, 10, 9)])).toEqual([]);
});

test('a long step gives an event a second, and one as soon as it ends', () => {
  expect(eventsOf([...steady('sorting', 0, 26, 25), [9000, 'sorting', 25, 25]])).toEqual(
    [10, 20, 25].map((done) => ({ type: 'progress', step: 'sorting', done, total: 25, perSecond: 10 })),
  );
});

test('a step starts over when its name changes or its count falls', () => {
  const calls = [...steady('items 1', 0, 15), ...steady('items 1', 5000, 15), ...steady('users 1', 9000, 15)];
  expect(eventsOf(calls)).toMatchObject(
    ['items 1', 'items 1', 'users 1'].map((step) => ({ step, done: 10, perSecond: 10 })),
  );
});

test('the pace leaves out what was done before the first call, and a total may be unknown', () => {
  expect(
    eventsOf([
      [0, 'reading', 500, 0],
      [2000, 'reading', 600, 0],
    ]),
  ).toMatchObject([{ done: 600, total: 0, perSecond: 50 }]);
});

test("the record on disk follows every event, and the run's log keeps one in ten seconds", () => {
  const folder = mkdtempSync(join(tmpdir(), 'halfstep-meter-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  const files = new RunFiles(folder, (error) => expect.unreachable(String(error)));
  const record = unstartedRecord({ id: 'a', name: 'a', master: 'local' });
  for (let done = 1; done <= 25; done++) {
    const event = {
      at: 1000 * done,
      type: 'progress',
      step: 'sorting',
      done,
      total: 99,
      perSecond: 1,
    } as const;
    files.add(event, advanceRecord(record, event));
    expect(JSON.parse(read('run.json')).progress.done).toBe(done);
  }
  expect(
    read('events.jsonl')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).done),
  ).toEqual([1, 11, 21]);
});
