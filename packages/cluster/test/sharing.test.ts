import fc from 'fast-check';
import { expect, test } from 'vitest';
import { place } from '../src/driver/placement.ts';
import { Scheduler } from '../src/driver/scheduler.ts';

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
    scheduler.add({
      task: { block, blocks: {} },
      data: { blocks: {}, matrices: {}, bytes: 1 },
      lostWorkers: [],
      tries: 0,
    });
  const blocks = [];
  for (let sent; (sent = scheduler.plan().get('fast'));) {
    for (const { ticket } of sent) blocks.push(scheduler.settle(ticket).assignment.task.block);
  }
  expect(blocks).toEqual([6, 7, 8, 9, 10, 11, 5, 4]);
});

test('a worker is told of a deleted key again if the order that told it was recalled', () => {
  const scheduler = new Scheduler(() => undefined);
  scheduler.setWorkers([{ id: 'w', ...worker(1), draining: false }]);
  const add = () =>
    scheduler.add({
      task: { block: 0, blocks: {} },
      data: { blocks: { given: { key: 'k' } }, matrices: {}, bytes: 1 },
      lostWorkers: [],
      tries: 0,
    });
  const told = () =>
    scheduler
      .plan()
      .get('w')
      .flatMap(({ forget }) => forget);
  add();
  expect(told()).toEqual([]);
  scheduler.noteDeleted('k');
  add();
  expect(told()).toEqual(['k']);
  scheduler.recallAll('a test');
  expect(told()).toEqual(['k']);
});
