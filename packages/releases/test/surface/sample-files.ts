import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

const [USERS, ITEMS, RATINGS_A_USER, TASTES] = [120, 60, 10, 3];
const WORDS = ['parser compiler grammar', 'guitar chords melody', 'garden seeds compost'];

export interface Destinations {
  readonly redis: string;
  readonly webhook: string;
}

/** Writes small tables, and jobs that between them fill nearly every part of a run record. */
export function writeSampleFiles(folder: string, { redis, webhook }: Destinations): void {
  const table = (header: string, count: number, rowOf: (at: number) => unknown[]): string =>
    `${[header, ...Array.from({ length: count }, (_, at) => rowOf(at).join())].join('\n')}\n`;
  const ratingOf = (at: number): unknown[] => {
    const [user, turn] = [Math.floor(at / RATINGS_A_USER), at % RATINGS_A_USER];
    const item = (user % TASTES) + TASTES * ((user * 7 + turn * 3) % (ITEMS / TASTES));
    return [user + 1, item + 1, 1 + ((user + turn) % 5), 1_700_000_000 + turn * 86_400 + user];
  };
  const als = { rank: 2, maxIter: 2, implicitPrefs: true };
  const named = {
    name: 'shop',
    interactions: 'ratings.csv',
    items: { source: 'items.csv', labelCol: 'title' },
    als,
    evaluate: { metrics: ['ndcg@5'] },
    gates: { floor: 0 },
    publish: { top: 2, to: 'shop.csv' },
    schedule: { cron: '0 3 29 2 *' },
  };
  const files = {
    'ratings.csv': table('user,item,rating,time', USERS * RATINGS_A_USER, ratingOf),
    'users.csv': table('id,login,age', USERS, (at) => [at + 1, `user-${at + 1}`, 20 + (at % 40)]),
    'items.csv': table('id,title,about', ITEMS, (at) => [at + 1, `item-${at + 1}`, WORDS[at % TASTES]]),
    'named.json': JSON.stringify(named),
    'whole.json': JSON.stringify({
      ...named,
      name: 'whole',
      users: { source: 'users.csv', labelCol: 'login', numeric: ['age'] },
      items: { ...named.items, text: ['about'] },
      clean: { minItemCount: 2, halfLife: '30d' },
      split: { by: 'time' },
      als: { ...als, checkpointInterval: 1 },
      tune: { grid: { 'als.alpha': [1] } },
      ranker: { candidates: 10, maxIter: 5 },
      publish: { top: 2, to: ['whole.csv', 'whole.jsonl', `${redis}/0?key=whole`] },
      webhook,
    }),
  };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
}
