import type { SeededRandom } from '@halfstep/kernel';
import { FIRST_CREATION, formatSeconds, LAST_CREATION, LAST_STAR } from './calendar.ts';
import type { CsvRow } from './csv-file.ts';
import { INTERESTS, type Interest } from './topics.ts';

export interface User {
  readonly id: number;
  /** Strongest first. */
  readonly interests: readonly Interest[];
  readonly language: string;
  readonly createdAt: number;
}

const LOCATIONS = [
  'Taipei, Taiwan',
  'Taipei City',
  'Berlin',
  'San Francisco, CA',
  'São Paulo',
  '東京',
  'Lagos',
];
const COMPANY_SUFFIXES = ['', ' Inc.', ' Ltd', ', LLC'];

export function generateUsers(count: number, random: SeededRandom): User[] {
  return Array.from({ length: count }, (_, index) => {
    const interests = Array.from({ length: random.between(2, 3) }, () => random.pick(INTERESTS));
    return {
      id: index + 1,
      interests,
      language: random.pick(interests[0].topic.languages),
      createdAt: random.between(FIRST_CREATION, LAST_CREATION),
    };
  });
}

export function* userRows(users: readonly User[], random: SeededRandom): Generator<CsvRow> {
  const sometimes = (probability: number, text: string): string => (random.chance(probability) ? text : '');
  const count = (median: number): number => Math.floor(random.logNormal(median, 1.2));
  for (const { id, interests, language, createdAt } of users) {
    const number = String(id).padStart(4, '0');
    const login = `user-${number}`;
    const { topic } = interests[0];
    const likes = [...new Set(interests.slice(0, 2).map(({ niche }) => niche))].join(' and ');
    yield {
      id,
      login,
      account_type: 'User',
      name: sometimes(0.85, `Generated User ${number}`),
      company: sometimes(0.5, `Example ${topic.name}${random.pick(COMPANY_SUFFIXES)}`),
      blog: sometimes(0.35, `https://${login}.example.org`),
      location: sometimes(0.7, random.pick(LOCATIONS)),
      email: sometimes(0.4, `${login}@example.org`),
      bio: sometimes(0.75, `${language} ${topic.role}, into ${likes}`),
      public_repos_count: count(20),
      public_gists_count: count(3),
      followers_count: count(25),
      following_count: count(15),
      created_at: formatSeconds(createdAt),
      updated_at: formatSeconds(random.between(createdAt, LAST_STAR)),
    };
  }
}
