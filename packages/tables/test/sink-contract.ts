import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { checkDestination, destinationName, publish, readMark } from '../src/write/publish.ts';
import type { IntendedSwap } from '../src/write/swap-journal.ts';
import { AWKWARD_ROWS, awkwardTable, edition, editionBatches, tableOf } from './result-tables.ts';

export interface SinkUnderTest {
  destination(name: string): string;
  /** The live rows in any order, read as an application would. */
  read(name: string): Promise<Record<string, unknown>[]>;
  /** Another address of the same destination. */
  alias(name: string): string;
  /** Changes the live set as something other than halfstep would. */
  replace(name: string): Promise<unknown>;
  remove(name: string): Promise<unknown>;
  /** Whatever is staged, and would stay for ever unless a publisher removed it. */
  leftovers(): Promise<unknown[]>;
}

export const PUBLISHER = ['--import', 'tsx', fileURLToPath(new URL('publisher-process.ts', import.meta.url))];

/** A journal that keeps what it hears, and then runs the step of the same name. */
export function journalOf(steps: Partial<Record<'intend' | 'note' | 'commit', () => unknown>> = {}) {
  return {
    swaps: [] as IntendedSwap[],
    outcomes: {} as Record<string, string>,
    async intend(swaps) {
      this.swaps = swaps;
      await steps.intend?.();
    },
    async note(destination, outcome) {
      this.outcomes[destination] = outcome;
      await steps.note?.();
    },
    commit: async () => void (await steps.commit?.()),
  };
}

/** What every kind of destination promises. */
export function testSinkContract({ destination, alias, read, replace, remove, leftovers }: SinkUnderTest) {
  /** Such as `old × 6`; a mix of editions names them all. */
  async function live(name: string) {
    const rows = await read(name);
    return `${[...new Set(rows.map(({ item }) => item))]} × ${rows.length}`;
  }

  test('awkward ids and names stay text and distinct', async () => {
    const name = '=it\'s "a" `t` 表?';
    await publish(awkwardTable(), [destination(name)]);
    expect(new Set(await read(name))).toEqual(new Set(AWKWARD_ROWS));
  });

  test('a polling reader meets only whole sets, even with publishers racing', async () => {
    await publish(edition('a', 900), [destination('polled')]);
    const seen = new Set([await live('polled')]);
    let publishing = true;
    const publishers = Object.entries({ b: 1000, c: 1100, d: 1200 }).map(async ([name, users]) => {
      for (let round = 0; round < 5; round++) await publish(edition(name, users), [destination('polled')]);
    });
    const done = Promise.all(publishers).finally(() => (publishing = false));
    while (publishing) seen.add(await live('polled'));
    await done;
    seen.add(await live('polled'));
    expect(['a × 2700', 'b × 3000', 'c × 3300', 'd × 3600']).toEqual(expect.arrayContaining([...seen]));
    expect(seen.size).toBeGreaterThan(1);
    expect(await leftovers()).toEqual([]);
  });

  test('the journal hears of each step, with marks that the destination gives back', async () => {
    const to = destination('marked');
    const name = destinationName(to);
    let markBefore = await readMark(to);
    expect(markBefore).toBeUndefined();
    for (const round of [1, 2]) {
      const heard: unknown[] = [];
      const journal = {
        intend: (swaps) => void heard.push(swaps),
        note: async (...noted) => void heard.push([...noted, await live('marked')]),
        commit: () => void heard.push('commit'),
      };
      expect(await publish(edition('same'), [to], { journal })).toEqual([{ destination: name, rows: 6 }]);
      const mark = await readMark(to);
      expect(heard, `round ${round}`).toEqual([
        [{ destination: name, rows: 6, mark, markBefore }],
        [name, 'swapped', 'same × 6'],
        'commit',
      ]);
      expect(mark).not.toBe(markBefore);
      markBefore = mark;
    }
  });

  test('publishers can race to make the first set', async () => {
    await Promise.all(['a', 'b', 'c', 'd'].map((name) => publish(edition(name), [destination('first')])));
    expect(await live('first')).toMatch(/^[a-d] × 6$/);
  });

  test('a set that something else has replaced or removed has lost its mark', async () => {
    const to = destination('changed');
    await publish(edition('old'), [to]);
    const mark = await readMark(to);
    await replace('changed');
    expect(await readMark(to)).not.toBe(mark);
    await publish(edition('new'), [to]);
    await remove('changed');
    expect(await readMark(to)).toBeUndefined();
  });

  test('a publisher does not wait for itself when it names a destination twice', async () => {
    await publish(edition('new'), [destination('twice'), alias('twice'), destination('twice')]);
    expect(await live('twice')).toBe('new × 6');
  });

  test.each(['halfway', 'locked'])(
    'a publisher killed %s changes nothing, and leaves nothing for good',
    async (step) => {
      const to = destination('killed');
      await publish(edition('old'), [to]);
      const mark = await readMark(to);
      const child = spawn(process.execPath, [...PUBLISHER, to], {
        env: { ...process.env, HANG: step },
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      try {
        expect(String(await once(child.stdout, 'data'))).toBe(`${step}\n`);
        if (step === 'locked') {
          const signal = AbortSignal.timeout(400);
          const waits = await Promise.allSettled([
            readMark(to, { signal }),
            publish(edition('rival'), [to], { signal }),
          ]);
          expect(waits).toEqual(Array(2).fill({ status: 'rejected', reason: signal.reason }));
        }
        expect(await live('killed')).toBe('old × 6');
      } finally {
        child.kill('SIGKILL');
      }
      await once(child, 'exit');
      // A lock of this machine ends with its process, well before its lease would.
      expect(await readMark(to, { signal: AbortSignal.timeout(10_000) })).toBe(mark);
      expect(await live('killed')).toBe('old × 6');
      const afterNextRun = () => publish(edition('new'), [to]).then(leftovers);
      await expect.poll(afterNextRun, { timeout: 30_000 }).toEqual([]);
      expect(await live('killed')).toBe('new × 6');
    },
  );

  test('an empty, failed or cancelled result keeps the old set, as does a check', async () => {
    const to = [destination('kept')];
    await publish(edition('old'), to);
    function* ending(end: () => void) {
      yield* editionBatches('new', 10_000);
      end();
    }
    const controller = new AbortController();
    const failing = tableOf(ending(() => expect.fail('ranking failed')));
    const cancelled = tableOf(ending(() => controller.abort(new Error('cancelled'))));
    await expect(publish(tableOf([]), to)).rejects.toMatchObject({ code: 'EMPTY_RESULT' });
    await expect(publish(failing, to)).rejects.toThrow(/^ranking failed$/);
    await expect(publish(cancelled, to, { signal: controller.signal })).rejects.toThrow(/^cancelled$/);
    const journal = journalOf({ intend: () => expect.fail('not recorded') });
    await expect(publish(edition('new'), to, { journal })).rejects.toThrow(/^not recorded$/);
    await checkDestination(to[0]);
    expect(await live('kept')).toBe('old × 6');
    expect(await leftovers()).toEqual([]);
  });
}
