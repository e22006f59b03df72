import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SeededRandom } from '../../kernel/src/index.ts';
import type { JobSettings, RunRecord, submit } from '../src/index.ts';

export type Event = { user: string; item: string; rating: number; time: number };
/** A source's rows, and the time at which each night reads them. */
export type Log = { events: Event[]; nights: number[] };
type Night = { events: Event[]; job: Partial<JobSettings> };

const DAY = 86_400;

/** Users of eight tastes who join over time, take skewed items, and meet a catalogue that grows. */
export function generatedLog({ users = 1500, items = 800, days = 12, seed = 1 } = {}): Log {
  const random = new SeededRandom(seed);
  const events: Event[] = [];
  for (let user = 0; user < users; user++) {
    const [joins, pace] = [Math.max(days * (2 * random.uniform() - 1), 0), random.logNormal(1.5, 0.6)];
    for (let day = joins; day < days; day -= Math.log(random.uniform()) / pace) {
      const place = Math.floor(items * (0.6 + (0.4 * day) / days) * random.uniform() ** 2.5);
      const item = random.chance(0.7) ? place - (place % 8) + (user % 8) : place;
      events.push({ user: `u${user}`, item: `i${item}`, rating: 1, time: Math.floor(1.7e9 + day * DAY) });
    }
  }
  return { events, nights: Array.from({ length: days - 3 }, (_, night) => 1.7e9 + (night + 4) * DAY) };
}

const linesOf = (path: string) => readFileSync(path, 'utf8').trim().split(/\r?\n/).slice(1);

/** A night at the end of each year. */
export function movielensLog(folder: string): Log {
  const events = linesOf(join(folder, 'ratings.csv')).map((line) => {
    const [user, item, rating, time] = line.split(',');
    return { user, item, rating: Number(rating), time: Number(time) };
  });
  return { events, nights: Array.from({ length: 23 }, (_, year) => Date.UTC(1997 + year) / 1000) };
}

/** A night after each day's export, with the purchases of known customers. */
export function retailLog(folder: string): Log {
  const files = readdirSync(folder).filter((name) => name.endsWith('.csv'));
  const events = files.flatMap((name) =>
    linesOf(join(folder, name)).flatMap((line) => {
      const fields = line.split(',');
      const [quantity, date, , user] = fields.slice(-5);
      const time = Date.parse(`${date}Z`) / 1000;
      return user && Number(quantity) > 0 ? [{ user, item: fields[1], rating: 1, time }] : [];
    }),
  );
  return { events, nights: files.map((name) => Date.parse(name.slice(0, 10)) / 1000 + DAY) };
}

const distinct = (ids: string[]) => [...new Set(ids)];
const shuffled = (ids: string[], random: SeededRandom) =>
  ids
    .map((id) => ({ id, draw: random.uniform() }))
    .sort((left, right) => left.draw - right.draw)
    .map(({ id }) => id);

export const FAULTS: Record<string, (night: Night, random: SeededRandom) => Night> = {
  'item ids swapped': ({ events, job }, random) => {
    const ids = distinct(events.map(({ item }) => item));
    const others = shuffled(ids, random);
    const swapped = new Map(ids.map((id, at) => [id, others[at]]));
    return { job, events: events.map((event) => ({ ...event, item: swapped.get(event.item)! })) };
  },
  'item column shuffled': ({ events, job }, random) => {
    const items = shuffled(
      events.map(({ item }) => item),
      random,
    );
    return { job, events: events.map((event, at) => ({ ...event, item: items[at] })) };
  },
  'rank 1': ({ events, job }) => ({ events, job: { ...job, als: { ...job.als, rank: 1 } } }),
  'half the users missing': ({ events, job }, random) => {
    const users = shuffled(distinct(events.map(({ user }) => user)), random);
    const kept = new Set(users.slice(0, users.length / 2));
    return { job, events: events.filter(({ user }) => kept.has(user)) };
  },
};

export interface Outcome {
  /** The gates that refused it. */
  readonly failed: string[];
  readonly record: RunRecord;
}

/** Runs a job with `gates: {}` night after night in `folder`. A faulty night is tried on a copy of the home. */
export class Replay {
  constructor(
    private readonly run: typeof submit,
    private readonly folder: string,
    private readonly log: Log,
    private readonly job: Partial<JobSettings>,
    private readonly source: { windowDays?: number; hasTime?: boolean } = {},
  ) {}

  async night(number: number, fault?: string): Promise<Outcome> {
    const { windowDays = Infinity, hasTime = true } = this.source;
    const end = this.log.nights[number];
    const healthy = {
      job: this.job,
      events: this.log.events.filter(({ time }) => time < end && time >= end - windowDays * DAY),
    };
    const { events, job } = fault ? FAULTS[fault](healthy, new SeededRandom(number)) : healthy;
    const [interactions, home, copy] = ['rows.csv', 'home', 'copy'].map((name) => join(this.folder, name));
    const lines = events.map(
      ({ user, item, rating, time }) => `${user},${item},${rating}${hasTime ? `,${time}` : ''}`,
    );
    writeFileSync(interactions, `user,item,rating${hasTime ? ',timestamp' : ''}\n${lines.join('\n')}\n`);
    rmSync(copy, { recursive: true, force: true });
    if (fault && existsSync(home)) cpSync(join(home, 'models'), join(copy, 'models'), { recursive: true });

    const before = new Set(existsSync(join(home, 'runs')) && !fault ? readdirSync(join(home, 'runs')) : []);
    const whole = { name: 'replay', interactions, gates: {}, keepVersions: 1, ...job };
    await this.run(whole, {
      home: fault ? copy : home,
      master: 'local[1]',
      onWarning: () => undefined,
    }).catch((error) => {
      if (error.code !== 'GATE_FAILED') throw error;
    });
    const runs = join(fault ? copy : home, 'runs');
    const id = readdirSync(runs).find((name) => !before.has(name))!;
    const record: RunRecord = JSON.parse(readFileSync(join(runs, id, 'run.json'), 'utf8'));
    return { record, failed: (record.gates ?? []).filter(({ passed }) => !passed).map(({ gate }) => gate) };
  }
}
