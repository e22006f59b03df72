import { SeededRandom } from '../../kernel/src/index.ts';
import { submit, type JobSettings, type SubmitOptions } from '../src/index.ts';

const TOPICS = 12;
const ITEMS = 360;

/** Users keep to one topic, which the items' words give away, and favour its first items. Items from 348 on have text but no rows. */
export function shop(userCount = 160, seed = 1) {
  const random = new SeededRandom(seed);
  const items = Array.from({ length: ITEMS }, (_, item) => ({
    item: `i${item}`,
    title: `topic${item % TOPICS} thing number${item}`,
    shelf: `shelf${item % 3}`,
    price: Math.ceil(random.logNormal(20, 1.5)),
  }));
  const users = Array.from({ length: userCount }, (_, user) => ({
    user: `u${user}`,
    bio: `likes topic${user % TOPICS}`,
  }));
  const rows = users.flatMap(({ user }, index) => {
    const taken = new Set<number>();
    while (taken.size < 8)
      taken.add(
        random.chance(0.8)
          ? (index % TOPICS) + TOPICS * Math.floor(29 * random.uniform() ** 2)
          : random.between(0, 347),
      );
    return [...taken].map((item) => ({ user, item: `i${item}`, timestamp: 1.6e9 + random.between(0, 3e7) }));
  });
  return { users, items, rows };
}

export function runShop(home: string, job: Partial<JobSettings> = {}, options: SubmitOptions = {}) {
  const { rows, items } = shop();
  return submit(
    {
      interactions: { source: rows },
      items: { source: items },
      als: { rank: 4, maxIter: 3 },
      ranker: { candidates: 20 },
      ...job,
    },
    { home, master: 'local[1]', onWarning: () => undefined, ...options },
  );
}
