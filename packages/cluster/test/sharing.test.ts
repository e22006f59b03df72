import fc from 'fast-check';
import { expect, test } from 'vitest';
import { place } from '../src/driver/placement.ts';
import { Scheduler } from '../src/driver/scheduler.ts';
import { Cache } from '../src/worker/cache.ts';

const worker = (cores, cacheBytes = 100) => ({ cores, cacheBytes, load: 0 });
const demands = (placement) => placement.map((preferred) => ({ bytes: 1, preferred }));

test('placement follows cores, stays put, and moves only to a newcomer', () => {
  const check = (cores, count) => {
    const workers = cores.map((each) => worker(each));
    const first = place(demands(Array(count).fill(undefined)), workers);
    const total = cores.reduce((sum, each) => sum + each);
    for (const each of workers)
      expect(first.filter((chosen) => chosen === each).length).toBeGreaterThanOrEqual(
        Math.floor((count * each.cores) / total),
      );
    expect(place(demands(first), workers).every((chosen, at) => chosen === first[at])).toBe(true);
    const newcomer = worker(2);
    const moved = place(demands(first), [...workers, newcomer]).filter((chosen, at) => chosen !== first[at]);
    expect(moved.every((chosen) => chosen === newcomer)).toBe(true);
  };
  const cores = fc.array(fc.integer({ min: 1, max: 8 }), { minLength: 1, maxLength: 6 });
  fc.assert(fc.property(cores, fc.nat(100), check), { seed: 1 });
});

test('a task goes only where it fits', () => {
  const workers = [worker(8, 10), worker(1, 50)];
  expect(place([{ bytes: 20, preferred: workers[0] }, { bytes: 60 }], workers)).toEqual([
    workers[1],
    undefined,
  ]);
});

test("an idle worker takes from the end of a slow one's backlog", () => {
  const scheduler = new Scheduler(() => undefined);
  scheduler.setWorkers(['slow', 'fast'].map((id) => ({ id, ...worker(1), draining: false })));
  for (let block = 0; block < 12; block++)
    scheduler.add({ task: { block, blocks: {} }, needs: [], bytes: 1, lostWorkers: [], tries: 0 });
  const blocks = [];
  for (let sent; (sent = scheduler.plan().get('fast'));) {
    for (const { ticket } of sent) blocks.push(scheduler.settle(ticket).assignment.task.block);
  }
  expect(blocks).toEqual([6, 7, 8, 9, 10, 11, 5, 4]);
});

test('the cache never overlaps what is in use, and when idle admits whatever fits', () => {
  const step = fc.record({
    job: fc.constantFrom('a', 'b'),
    keys: fc.uniqueArray(fc.nat(11), { maxLength: 3 }),
    output: fc.nat(10),
    release: fc.nat(2),
    forget: fc.nat(30),
  });
  const check = (steps) => {
    const [cache, running] = [new Cache(100), []];
    for (const { job, keys, output, release, forget } of steps) {
      for (const slots of running.splice(0, release)) cache.release(slots);
      cache.forget(job, `k${forget}`);
      const named = keys.map((key) => ({
        kind: key % 3 ? 'block' : 'matrix',
        key: `k${key}`,
        bytes: 3 * key,
      }));
      const needs = [...named, { kind: 'output', bytes: output }];
      const slots = cache.reserve(job, needs);
      if (running.length === 0 || slots) expect(slots).toMatchObject(needs);
      if (slots) running.push(slots);
      const owners = new Uint8Array(200);
      for (const { offset, bytes } of new Set(running.flat()))
        for (let at = 0; at < bytes; at++) owners[offset + at]++;
      expect(owners.every((count, at) => count <= (at < 100 ? 1 : 0))).toBe(true);
    }
    for (const slots of running) cache.release(slots);
    for (const job of cache.jobs) cache.forgetJob(job);
    expect(cache.usedBytes).toBe(0);
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 40, size: 'max' }), check), { seed: 1, numRuns: 200 });
});

test('a cycle of blocks a little larger than the cache mostly hits', () => {
  const [cache, seen] = [new Cache(100), new Set()];
  for (let turn = 0; turn < 120; turn++) {
    const slots = cache.reserve('job', [{ kind: 'block', key: `k${turn % 12}`, bytes: 10 }]);
    seen.add(slots[0]);
    cache.release(slots);
  }
  expect(seen.size).toBeLessThan(35);
});
