import { firstAbove, type SeededRandom } from '@halfstep/kernel';
import { FIRST_STAR, formatSeconds, LAST_STAR } from './calendar.ts';
import type { CsvRow } from './csv-file.ts';
import type { Repo } from './repos.ts';
import { INTERESTS, TOPICS } from './topics.ts';
import type { User } from './users.ts';

const MEDIAN_STARS = 40;

/** Draws repos in proportion to their appeal. */
class RepoSampler {
  readonly #repos: readonly Repo[];
  readonly #runningAppeal: number[];

  constructor(repos: readonly Repo[]) {
    let total = 0;
    this.#repos = repos;
    this.#runningAppeal = repos.map(({ appeal }) => (total += appeal));
  }

  draw(random: SeededRandom): Repo {
    const last = this.#repos.length - 1;
    const target = random.uniform() * this.#runningAppeal[last];
    return this.#repos[firstAbove(this.#runningAppeal, target, 0, last)];
  }
}

/** Users mostly star within their niches, sometimes elsewhere in the same topics, and now and then anything. */
export function* starRows(
  users: readonly User[],
  repos: readonly Repo[],
  random: SeededRandom,
): Generator<CsvRow> {
  const everything = new RepoSampler(repos);
  const samplerOf = (belongs: (repo: Repo) => boolean): RepoSampler => new RepoSampler(repos.filter(belongs));
  const byInterest = new Map(INTERESTS.map((key) => [key, samplerOf(({ interest }) => interest === key)]));
  const byTopic = new Map(TOPICS.map((key) => [key, samplerOf(({ interest }) => interest.topic === key)]));

  const drawFor = ({ interests, language }: User): Repo => {
    const interest = random.chance(0.4) ? interests[0] : random.pick(interests);
    const reach = random.uniform();
    const near = reach < 0.7 ? byInterest.get(interest) : byTopic.get(interest.topic);
    const sampler = near && reach < 0.92 ? near : everything;
    const repo = sampler.draw(random);
    return repo.language === language ? repo : sampler.draw(random);
  };

  for (const user of users) {
    const wanted = Math.min(Math.ceil(random.logNormal(MEDIAN_STARS, 0.67)), repos.length / 8);
    const starred = new Set<Repo>();
    while (starred.size < wanted) starred.add(drawFor(user));
    for (const repo of starred) {
      const earliest = Math.max(FIRST_STAR, user.createdAt, repo.createdAt);
      yield {
        user_id: user.id,
        repo_id: repo.id,
        starred_at: formatSeconds(random.between(earliest, LAST_STAR)),
      };
    }
  }
}
