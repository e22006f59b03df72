import { readFileSync, writeFileSync } from 'node:fs';
import { startRedis } from '@halfstep/cluster';
import { Redis } from 'ioredis';
import { BIN, type useCli } from '../../../cli/test/cli.ts';
import { submit } from '../../../sdk/src/submit.ts';
import { destinationName } from '../../../tables/src/index.ts';
import { MariaDbServer } from '../../../tables/test/mariadb-server.ts';
import { csvOf, send, tasteRows, until } from '../rig.ts';
import { FileTrap } from './file-trap.ts';
import { startProxy } from './proxy.ts';
import { startSlowWebhook } from './slow-webhook.ts';
import { smallDisk } from './small-disk.ts';

const ALS = { rank: 4, maxIter: 1 };

const textOf = (rows: { user: string; rank: number; item: string }[]) =>
  rows
    .map(({ user, rank, item }) => `${user} ${rank} ${item}`)
    .sort()
    .join();
const rowsIn = (file: string) =>
  textOf(
    readFileSync(file, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  );

/** One named job that publishes to MySQL, Redis and a file, with a status page that stays up beside it. */
export async function startWorld(cli: ReturnType<typeof useCli>) {
  const trap = new FileTrap(cli.path('faults'));
  const [db, redis, webhook, disk] = await Promise.all([
    MariaDbServer.start(),
    startRedis({ password: 'redis-secret' }),
    startSlowWebhook(),
    smallDisk(cli.path('.halfstep'), cli.folder, trap),
  ]);
  const proxies = {
    mysql: await startProxy(db.url('table=top')),
    redis: await startProxy(`${redis.url}?key=top`),
  };
  const reader = new Redis(redis.url);
  const to = [proxies.mysql.url, proxies.redis.url, cli.path('top.jsonl')];
  const env = { ...trap.env, DB: MariaDbServer.PASSWORD, CACHE: 'redis-secret', HOOK: webhook.url };
  writeFileSync(cli.path('rows.csv'), csvOf(tasteRows(0, 40)));
  const job = { name: 'stars', interactions: 'rows.csv', als: ALS, keepVersions: 4, webhook: '${HOOK}' };
  writeFileSync(
    cli.path('job.json'),
    JSON.stringify({ ...job, publish: { to } })
      .replace(env.DB, '${DB}')
      .replace(env.CACHE, '${CACHE}'),
  );

  const start = (...args: string[]) =>
    cli.start([...args, '--master', 'local'], { ...env, HALFSTEP_TOKEN: '' }, [
      ...disk.prefix,
      process.execPath,
      BIN,
    ]);
  const ui = start('ui', '--port', '0');
  const [url] = await until(() => /http:\S+/.exec(ui.output.stdout));
  const api = async (line: string, body?: object) => (await send(url, line, { body })).json;

  // Each version has its own seed and length of list. Its rows are worked out apart, by a job with no name.
  const versionOf = new Map<string, string>();
  let seed = 0;
  async function nextVersion() {
    const [als, top, file] = [{ ...ALS, seed: ++seed }, 2 + (seed % 3), cli.path('expected.jsonl')];
    const unnamed = { interactions: cli.path('rows.csv'), als, publish: { to: file, top } };
    await submit(unnamed, { home: cli.path('other-home'), master: 'local' });
    const rows = rowsIn(file);
    return {
      args: ['submit', 'job.json', '--conf', `als.seed=${seed}`, '--conf', `publish.top=${top}`],
      became: (id: string) => void versionOf.set(rows, id),
    };
  }

  const destinations = to.map(destinationName);
  /** The version whose rows a reader finds at each destination. */
  async function seen(): Promise<Record<string, string>> {
    const lists = Object.entries(await reader.hgetall('top'));
    const rows = [
      textOf(await db.query('SELECT * FROM top')),
      textOf(lists.flatMap(([user, list]) => JSON.parse(list).map((row: object) => ({ user, ...row })))),
      rowsIn(cli.path('top.jsonl')),
    ];
    return Object.fromEntries(
      destinations.map((name, at) => [name, versionOf.get(rows[at]) ?? 'no version']),
    );
  }

  return {
    ...{ trap, disk, proxies, webhook, destinations, start, api, nextVersion, seen },
    /** Read from the file, as asking halfstep would settle the journal. */
    history: (): string[] => JSON.parse(readFileSync(`${disk.path}/models/stars/live.json`, 'utf8')).history,
    async close() {
      ui.child.kill('SIGKILL');
      await ui.ended;
      reader.disconnect();
      for (const each of [proxies.mysql, proxies.redis, webhook, disk]) each.close();
      await Promise.all([db.stop(), redis.stop()]);
    },
  };
}

export type World = Awaited<ReturnType<typeof startWorld>>;
