import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { explainFileError, formatCount, InputError } from '@halfstep/errors';
import { SeededRandom } from '@halfstep/kernel';
import { writeCsvFile } from './csv-file.ts';
import { generateRepos, repoRows } from './repos.ts';
import { starRows } from './stars.ts';
import { generateUsers, userRows } from './users.ts';

export interface DemoOptions {
  readonly seed?: number;
  /** 2,000 by default. For each user there are 1.5 repos and about 50 stars. */
  readonly users?: number;
}

/** Paths of CSV files. */
export interface DemoFiles {
  readonly users: string;
  readonly repos: string;
  readonly stars: string;
}

const MIN_USERS = 100;
const MAX_USERS = 1_000_000;

/** Writes generated GitHub-like users, repos and stars. The same options give the same bytes. */
export async function writeDemoData(
  folder: string,
  { seed = 0, users: userCount = 2000 }: DemoOptions = {},
): Promise<DemoFiles> {
  if (!Number.isInteger(userCount) || userCount < MIN_USERS || userCount > MAX_USERS) {
    throw new InputError(
      'BAD_OPTION',
      `The demo cannot have ${userCount} users. Give a whole number from ${MIN_USERS} to ${formatCount(MAX_USERS)}.`,
    );
  }
  try {
    await mkdir(folder, { recursive: true });
  } catch (error) {
    throw explainFileError(error, `write the demo data to ${folder}`);
  }
  // The prefix labels the data, and keeps a real users.csv in the same folder from being replaced.
  const pathOf = (table: string): string => join(folder, `generated-${table}.csv`);
  const files = { users: pathOf('users'), repos: pathOf('repos'), stars: pathOf('stars') };
  const random = new SeededRandom(seed);
  const users = generateUsers(userCount, random);
  const repos = generateRepos(Math.round(userCount * 1.5), random);
  await writeCsvFile(files.users, userRows(users, random));
  await writeCsvFile(files.repos, repoRows(repos, random));
  await writeCsvFile(files.stars, starRows(users, repos, random));
  return files;
}
