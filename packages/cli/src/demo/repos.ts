import type { SeededRandom } from '@halfstep/kernel';
import { FIRST_CREATION, formatSeconds, LAST_CREATION, LAST_STAR } from './calendar.ts';
import type { CsvRow } from './csv-file.ts';
import { INTERESTS, type Interest } from './topics.ts';

export interface Repo {
  readonly id: number;
  readonly interest: Interest;
  readonly language: string;
  /** Its relative chance of being starred. */
  readonly appeal: number;
  readonly createdAt: number;
}

const FIRST_REPO_ID = 1_000_001;
const FIRST_OWNER_ID = 5_000_001;
const OWNERS_PER_INTEREST = 8;
const KINDS = ['toolkit', 'library', 'framework', 'engine', 'cli', 'examples', 'starter', 'plugin', 'guide'];
const ADJECTIVES = ['Fast', 'Small', 'Simple', 'Modern', 'Modular', 'Portable', 'Friendly', 'Experimental'];

export function generateRepos(count: number, random: SeededRandom): Repo[] {
  return Array.from({ length: count }, (_, index) => {
    const interest = INTERESTS[index % INTERESTS.length];
    return {
      id: FIRST_REPO_ID + index,
      interest,
      language: interest.topic.languages[random.chance(0.65) ? 0 : 1],
      appeal: random.logNormal(1, 1.3),
      createdAt: random.between(FIRST_CREATION, LAST_CREATION),
    };
  });
}

export function* repoRows(repos: readonly Repo[], random: SeededRandom): Generator<CsvRow> {
  const flag = (probability: number): number => Number(random.chance(probability));
  for (const repo of repos) {
    const { topic, niche } = repo.interest;
    const kind = random.pick(KINDS);
    const name = `${niche}-${kind}-${repo.id - FIRST_REPO_ID + 1}`;
    const owner = random.between(0, OWNERS_PER_INTEREST * topic.niches.length - 1);
    const ownerName = `${topic.name}-org-${owner + 1}`;
    const firstOfTopic = INTERESTS.findIndex((interest) => interest.topic === topic);
    // This count is drawn independently of the generated stars, so that it leaks no held-out star.
    const stargazers = Math.ceil(random.logNormal(300 * repo.appeal, 0.5));
    const shareOfStars = (median: number): number => Math.round(stargazers * random.logNormal(median, 0.6));
    const pushedAt = random.between(repo.createdAt, LAST_STAR);
    const word = random.pick(topic.words);
    yield {
      id: repo.id,
      owner_id: FIRST_OWNER_ID + firstOfTopic * OWNERS_PER_INTEREST + owner,
      owner_username: ownerName,
      owner_type: owner % 3 === 0 ? 'User' : 'Organization',
      name,
      full_name: `${ownerName}/${name}`,
      description: random.chance(0.05) ? '' : describe(repo, kind, word, random),
      language: repo.language,
      homepage: random.chance(0.4) ? `https://${name}.example.org` : '',
      topics: random.chance(0.15) ? '' : [topic.name, niche, word].join(','),
      size: Math.ceil(random.logNormal(2000, 1.5)),
      stargazers_count: stargazers,
      forks_count: shareOfStars(0.15),
      subscribers_count: shareOfStars(0.04),
      open_issues_count: shareOfStars(0.02),
      is_fork: flag(0.03),
      has_issues: flag(0.95),
      has_projects: flag(0.7),
      has_downloads: flag(0.9),
      has_wiki: flag(0.6),
      has_pages: flag(0.2),
      created_at: formatSeconds(repo.createdAt),
      updated_at: formatSeconds(random.between(pushedAt, LAST_STAR)),
      pushed_at: formatSeconds(pushedAt),
    };
  }
}

function describe(
  { interest, language, appeal }: Repo,
  kind: string,
  word: string,
  random: SeededRandom,
): string {
  const { topic, niche } = interest;
  const notice = random.chance(appeal < 1 ? 0.05 : 0.005) ? 'Deprecated. ' : '';
  const otherWord = random.pick(topic.words.filter((other) => other !== word));
  return `${notice}${random.pick(ADJECTIVES)} ${niche} ${kind} in ${language}: ${word}, ${otherWord} and more`;
}
