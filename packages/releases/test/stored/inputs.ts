import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const TOPICS = [
  ['garden', 'seeds', 'compost', 'pruning', 'roses'],
  ['sailing', 'knots', 'harbours', 'tides', 'charts'],
  ['baking', 'bread', 'ovens', 'pastry', 'yeast'],
  ['stars', 'comets', 'lenses', 'orbits', 'moons'],
];
const READERS = 100;
const START_SECONDS = Date.UTC(2024, 0, 1) / 1000;

/** Ids that a careless reader would turn into numbers, reorder or mangle. */
const AWKWARD_IDS = ['007', '7', '9007199254740993', 'Zoë', '😀'];

type Random = () => number;

/** Writes invented tables, the same each time. Every rating is above 0, so that all of them count as popularity. */
export function writeInputs(folder: string): void {
  const random = seeded(1);
  const tables = {
    'ratings.csv': ratings(random),
    'books.csv': books(random),
    'readers.csv': readers(),
    'loans.csv': loans(random),
  };
  mkdirSync(folder, { recursive: true });
  for (const [name, lines] of Object.entries(tables))
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
}

function ratings(random: Random): string[] {
  const ids = (letter: string, count: number): string[] =>
    Array.from({ length: count }, (_, at) => AWKWARD_IDS[at] ?? `${letter}${at}`);
  const lines = ['user,item,rating,login,title'];
  for (const [row, user] of ids('u', 14).entries()) {
    for (const [column, item] of ids('i', 16).entries()) {
      const isLiked = row % 3 === column % 3;
      if (random() > (isLiked ? 0.7 : 0.35)) continue;
      const rating = (isLiked ? 3 : 0.5) + Math.floor(random() * 5) / 2;
      lines.push(`${user},${item},${rating},login-${row},Títle ${column}`);
    }
  }
  // Cleaning can drop a user with so little, who is then kept as a cold user.
  return [...lines, 'newcomer,i5,4,login-new,Títle 5'];
}

/** The last four books have no reader, and so are known only from this table. */
function books(random: Random): string[] {
  const lines = Array.from({ length: 52 }, (_, book) => {
    const word = (): string => TOPICS[book % 4][Math.floor(random() * 5)];
    const price = book % 11 === 3 ? '' : (5 + random() * 40).toFixed(2);
    const printed = `2023-${String(1 + (book % 12)).padStart(2, '0')}-15`;
    const about = `${word()} and ${word()} with ${word()}`;
    return [
      `b${book}`,
      `Book ${book}`,
      about,
      `shelf${book % 3}`,
      `${word()}|tag${book % 5}`,
      price,
      printed,
      book % 13 !== 6,
    ].join();
  });
  return ['id,title,about,shelf,tags,price,printed,in_stock', ...lines];
}

function readers(): string[] {
  const lines = Array.from({ length: READERS }, (_, reader) =>
    [
      `r${reader}`,
      `reader-${reader}`,
      `likes ${TOPICS[reader % 4][reader % 5]}`,
      `shelf${reader % 3}`,
      20 + (reader % 37),
    ].join(),
  );
  return ['id,login,bio,shelf,age', ...lines];
}

/**
 * Readers follow both a topic and a shelf, so that no one source can match the ranker. No two books have the same
 * number of readers, because a tie in popularity would decide who is a candidate, and so move every score.
 */
function loans(random: Random): string[] {
  const lines = ['user,item,time'];
  for (let book = 0; book < 48; book++) {
    const draws = Array.from({ length: READERS }, (_, reader) => {
      const liking = (book % 4 === reader % 4 ? 8 : 1) * (book % 3 === reader % 3 ? 5 : 1);
      return { reader, wait: -Math.log(1 - random()) / liking };
    });
    for (const { reader } of draws.sort((left, right) => left.wait - right.wait).slice(0, 48 - book))
      lines.push(`r${reader},b${book},${START_SECONDS + Math.floor(random() * 9e6)}`);
  }
  return lines;
}

function seeded(seed: number): Random {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}
