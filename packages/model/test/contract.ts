import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { allRows, entryOf, joinRows, rowOf, withOnes, type TopBatch } from '@halfstep/kernel';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { dot } from '../../kernel/src/index.ts';
import type { Model } from '../src/model.ts';
import { saveModel } from '../src/model-folder.ts';

export type Lists = [item: number, score: number][][];

export async function listsOf(batches: AsyncIterable<TopBatch>): Promise<Lists> {
  const lists: Lists = [];
  for await (const { queries, k, rows, scores } of batches) {
    queries.forEach((_, query) => {
      const places = Array.from({ length: k }, (_, place) => query * k + place);
      const filled = places.filter((place) => rows[place] >= 0);
      expect(filled, 'unfilled places come last').toEqual(places.slice(0, filled.length));
      lists.push(filled.map((place) => [rows[place], scores[place]]));
    });
  }
  return lists;
}

const historyOf = ({ history }: Model) => history.slice(0, history.rowCount);

export interface Kind {
  make(): Promise<Model>;
  load(folder: string): Promise<Model>;
  /** Stated, so that a kind cannot pass a test by losing the capability that it tests. */
  readonly capabilities: readonly ('topForHistory' | 'explain' | 'vectors' | 'sources')[];
}

/** What every kind of model must do. It needs at least 10 users and 20 items. */
export function modelContract(name: string, { make, load, capabilities }: Kind) {
  const has = (capability) => capabilities.includes(capability);
  const users = Int32Array.of(7, 0, 3, 9);
  const itemsOf = (list: Lists[number]) => list.map(([item]) => item);

  describe(name, () => {
    let model: Model;
    beforeAll(async () => void (model = await make()));
    const isOpen = (user: number, item: number) =>
      model.eligible?.[item] !== 0 && entryOf(historyOf(model), user, item) < 0;

    test('has the capabilities that it is said to have', () => {
      const found = ['topForHistory', 'explain', 'vectors', 'sources'].filter((each) => model[each]);
      expect(found.sort()).toEqual([...capabilities].sort());
    });

    test('has an ascending row of history for each user', () => {
      const { offsets, columns, values } = historyOf(model);
      expect([offsets.length - 1, offsets.at(-1), values.length]).toEqual([
        model.users.ids.size,
        columns.length,
        columns.length,
      ]);
      for (const user of allRows(model.users.ids.size))
        expect(rowOf(historyOf(model), user)).toEqual(rowOf(historyOf(model), user).toSorted());
      expect(columns.filter((item) => item < 0 || item >= model.items.ids.size)).toHaveLength(0);
    });

    test('lists k distinct, unseen items for each user, best first and in the order asked', async () => {
      const asked: number[] = [];
      for await (const { queries } of model.top(users, 5)) asked.push(...queries);
      expect(asked).toEqual([...users]);
      (await listsOf(model.top(users, 5))).forEach((list, place) => {
        expect(new Set(itemsOf(list).filter((item) => isOpen(users[place], item))).size).toBe(5);
        expect(list).toEqual(list.toSorted((left, right) => right[1] - left[1]));
      });
    });

    test('gives a user the same list alone as in a batch, and nobody no list', async () => {
      const together = await listsOf(model.top(users, 5));
      for (const [place, user] of users.entries())
        expect(await listsOf(model.top(Int32Array.of(user), 5))).toEqual([together[place]]);
      expect(await listsOf(model.top(new Int32Array(0), 5))).toEqual([]);
    });

    test.each([false, true])(
      'lists all that it may when asked for more, with includeSeen %s',
      async (includeSeen) => {
        const all = allRows(model.items.ids.size);
        (await listsOf(model.top(users, all.length + 7, { includeSeen }))).forEach((list, place) => {
          const open = all.filter((item) =>
            includeSeen ? model.eligible?.[item] !== 0 : isOpen(users[place], item),
          );
          expect(Int32Array.from(itemsOf(list)).sort()).toEqual(open);
        });
      },
    );

    test('keeps lists full under a mask', async () => {
      const allowed = Uint8Array.from(allRows(model.items.ids.size), (item) => Number(item % 3 === 0));
      (await listsOf(model.top(users, 3, { allowed }))).forEach((list, place) => {
        const open = allRows(allowed.length).filter(
          (item) => allowed[item] === 1 && isOpen(users[place], item),
        );
        expect(list).toHaveLength(Math.min(open.length, 3));
        expect([...open]).toEqual(expect.arrayContaining(itemsOf(list)));
      });
    });

    test('scores a pair that it was trained on, and gives NaN for an unknown user or item', () => {
      const item = historyOf(model).columns[0] ?? 0;
      const scores = model.score(Int32Array.of(0, -1, 0), Int32Array.of(item, item, -1));
      expect(Array.from(scores, Number.isFinite)).toEqual([true, false, false]);
      expect([...scores.subarray(1)]).toEqual([NaN, NaN]);
    });

    test('answers alike after it is saved and loaded', async () => {
      const folder = mkdtempSync(join(tmpdir(), 'halfstep-contract-'));
      onTestFinished(() => rmSync(folder, { recursive: true }));
      await saveModel(model, folder);
      const answersOf = async (each: Model) => ({
        about: [
          each.kind,
          each.params,
          each.meanRating,
          each.columns,
          each.sources,
          [...historyOf(each).values],
        ],
        ids: [
          each.users.ids.bytes.toString(),
          each.items.ids.bytes.toString(),
          each.items.labels?.bytes.toString(),
        ],
        lists: await listsOf(each.top(users, 8)),
        scores: each.score(users, users),
        explained: await each.explain?.(1, 2),
      });
      expect(await answersOf(await load(folder))).toEqual(await answersOf(model));
    });

    if (!has('sources'))
      test('orders its lists by its scores', async () => {
        const all = allRows(model.items.ids.size);
        const [list] = await listsOf(model.top(Int32Array.of(3), all.length, { includeSeen: true }));
        const scores = model.score(
          all.map(() => 3),
          all,
        );
        for (const [item, score] of list) expect(score).toBeCloseTo(scores[item], 4);
      });

    if (has('sources'))
      test('names the source of each item, and compares its sources without changing its lists', async () => {
        for await (const { origins, bySource, rows } of model.top(users, 5, { compare: true })) {
          expect(Object.keys(bySource!)).toEqual([...model.sources!, 'ranker']);
          expect(origins!.places.filter((place) => place < origins!.names.length)).toHaveLength(rows.length);
        }
        expect(await listsOf(model.top(users, 5, { compare: true }))).toEqual(
          await listsOf(model.top(users, 5)),
        );
      });

    if (has('explain'))
      test('explains the score of a listed item by terms that add up to it', async () => {
        const [[[item, listed]]] = await listsOf(model.top(Int32Array.of(3), 1));
        const { score, terms } = await model.explain!(3, item);
        expect(score).toBeCloseTo(listed, 4);
        expect(terms.reduce((sum, { contribution }) => sum + contribution, 0)).toBeCloseTo(score, 4);
        const rated = terms.flatMap((term) => term.rated?.item ?? []);
        expect(rated).toEqual(rated.length > 0 ? [...rowOf(historyOf(model), 3)] : []);
      });

    if (has('topForHistory'))
      test('lists items for a history, and leaves out those in it unless asked not to', async () => {
        const items = allRows(model.items.ids.size).filter((item) => model.eligible?.[item] !== 0);
        const history = withOnes(joinRows([items.subarray(0, 4)]));
        const listOf = async (includeSeen: boolean) => {
          const lists = await listsOf(model.topForHistory!(history, items.length, { includeSeen }));
          return Int32Array.from(lists.flatMap(itemsOf)).sort();
        };
        expect(await listOf(false)).toEqual(items.subarray(4));
        expect(await listOf(true)).toEqual(items);
      });

    if (has('vectors'))
      test('has vectors for its own users, whose products are its scores', async () => {
        const vectors = model.vectors!;
        expect(vectors.users.ids).toBe(model.users.ids);
        const [[[user, listed]]] = await listsOf(vectors.topUsers(Int32Array.of(2), 1));
        const [left, right] = [
          vectors.users.factors.select(Int32Array.of(user)),
          vectors.items.factors.select(Int32Array.of(2)),
        ];
        const [score] = model.score(
          Int32Array.of(user),
          Int32Array.of(model.items.ids.indexOf(vectors.items.ids.id(2))),
        );
        expect(entryOf(historyOf(vectors), user, 2)).toBe(-1);
        expect([score, listed]).toEqual([
          expect.closeTo(dot(left, right), 4),
          expect.closeTo(dot(left, right), 4),
        ]);
      });
  });
}
