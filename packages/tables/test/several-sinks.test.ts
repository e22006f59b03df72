import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startServer, waitFor, type Server } from '../../cluster/test/deployments/server.ts';
import { checkDestination, destinationName, openTable, publish, readMark, Workspace } from '../src/index.ts';
import { MariaDbServer } from './mariadb-server.ts';
import { startRelay, type Link } from './relay.ts';
import { edition, editionBatches, tableOf } from './result-tables.ts';
import { journalOf } from './sink-contract.ts';

const folder = mkdtempSync(join(tmpdir(), 'sinks-'));
let mysql: MariaDbServer;
let redis: Server;
let name: string;
let to: { mysql: string; redis: string; file: string };
let count = 0;

beforeAll(async () => {
  [mysql, redis] = await Promise.all([MariaDbServer.start(), startServer({ password: 'hush' })]);
});
afterAll(async () => {
  await Promise.all([mysql.stop(), redis.stop()]);
  rmSync(folder, { recursive: true });
});
beforeEach(async () => {
  name = `top${++count}`;
  to = {
    mysql: mysql.url(`table=${name}`),
    redis: `${redis.url}?key=${name}`,
    file: join(folder, `${name}.json`),
  };
  await publish(edition('old'), Object.values(to));
});

/** The edition that readers see in MySQL, Redis and the file. */
async function live() {
  const lists = [redis.ask('HGET', name, 'u0'), readFileSync(to.file, 'utf8')].map((text) =>
    JSON.parse(text),
  );
  return [await mysql.query('SELECT item FROM ??', [name]), ...lists].map(([{ item }]) => item).join(' ');
}

const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => expect.fail('It succeeded.'),
    (error) => error,
  );

/** Gives the thaw. */
function freeze(...servers: { pid: number }[]) {
  const signal = (name: string) => servers.forEach(({ pid }) => process.kill(pid, name));
  signal('SIGSTOP');
  onTestFinished(() => signal('SIGCONT'));
  return () => signal('SIGCONT');
}

describe.each([
  { kind: 'mysql', swapped: 'new old old', unchanged: 'old old old' },
  { kind: 'redis', swapped: 'new new old', unchanged: 'new old old' },
] as const)('when the swap in $kind', ({ kind, swapped, unchanged }) => {
  // MySQL's packet has a length, a number in sequence, 0xff, the error's number (2013) and its state.
  const proxyError =
    kind === 'mysql'
      ? Buffer.from('\x0d\0\0\x01\xff\xdd\x07#HY000Lost', 'latin1')
      : '-ERR upstream failure\r\n';
  const isSwap = (request: Buffer) =>
    kind === 'mysql'
      ? request.includes(`RENAME TABLE \`shop\`.\`${name}\``)
      : request.includes("'RENAME'") && request.includes(`\r\n${name}\r\n`);

  async function publishThrough(atSwap: (request: Buffer, link: Link, stop: () => void) => unknown, signal?) {
    const relay = await startRelay(
      to[kind],
      (request, link) => isSwap(request) && (atSwap(request, link, relay.stop), true),
    );
    const journal = journalOf();
    const all = Object.values({ ...to, [kind]: relay.url });
    const error = await publish(edition('new'), all, { journal, signal }).then(
      () => undefined,
      (thrown) => thrown,
    );
    const shown = destinationName(relay.url);
    const { mark, markBefore } = journal.swaps.find(({ destination }) => destination === shown);
    return { error, shown, mark, markBefore, outcome: journal.outcomes[shown] };
  }

  test('loses its reply, publishing goes on and leaves nothing behind', async () => {
    const { error, outcome } = await publishThrough((request, { client, server }) =>
      server.once('data', () => client.destroy()).write(request),
    );
    expect([error, outcome, await live()]).toEqual([undefined, 'swapped', 'new new new']);
    expect(await mysql.query("SHOW TABLES LIKE '\\_halfstep%'")).toEqual([]);
    expect(redis.ask('KEYS', `${name}:*`)).toBe(`${name}:staging:mark{${name}}`);
  });

  test("is answered with a proxy's error, the server is asked", async () => {
    const { error } = await publishThrough((request, { client, server }) =>
      server.once('data', () => client.write(proxyError)).write(request),
    );
    expect([error, await live()]).toEqual([undefined, 'new new new']);
  });

  test('is held up on its way, it is reported as not made and can no longer land', async () => {
    let deliver;
    const { error, outcome } = await publishThrough((request, { client, server }) => {
      const dealtWith = Promise.race([once(server, 'data'), once(server, 'close')]).catch(() => undefined);
      deliver = () => (server.write(request), dealtWith);
      client.destroy();
    });
    await deliver();
    expect([outcome, await live()]).toEqual(['unchanged', unchanged]);
    expect(error.message).toMatch(/got no answer.*keeps its old rows/);
    expect(error.code).toBe(kind === 'mysql' ? 'SWAP_FAILED' : 'PARTLY_PUBLISHED');
  });

  test('loses its reply and the server cannot be asked, the outcome is called unknown', async () => {
    const { error, outcome, shown } = await publishThrough((request, { server }, stop) =>
      server.once('data', stop).write(request),
    );
    expect([error.code, outcome, await live()]).toEqual(['PARTLY_PUBLISHED', 'unknown', swapped]);
    expect(error.message).toContain(`It is not known which rows are live in ${shown}.`);
    expect(error.message).toMatch(/could not be asked.*ECONNREFUSED.*old rows are still live in .*\.json\./);
    expect(error.message).not.toMatch(/hush|keeps its old rows/);
  });

  test('meets a frozen server, an abort ends the call, and the mark later tells what came of it', async () => {
    const controller = new AbortController();
    let thaw;
    const { error, outcome, mark } = await publishThrough((request, { server }) => {
      thaw = freeze(kind === 'mysql' ? mysql : redis);
      server.end(request);
      controller.abort();
    }, controller.signal);
    expect([error.code, outcome]).toEqual(['PARTLY_PUBLISHED', 'unknown']);
    expect(error.message).toContain('gave no answer for 2 s after the run was cancelled');
    thaw();
    if (kind === 'redis') {
      // The lock of a publisher that still lives ends only with its lease, which is cut short here.
      await expect.poll(live).toBe(swapped);
      expect(Number(redis.ask('TTL', `${name}:staging:lock{${name}}`))).toBeGreaterThan(0);
      redis.ask('PEXPIRE', `${name}:staging:lock{${name}}`, 1);
    }
    // MariaDB may drop a statement whose client has gone.
    expect(await readMark(to[kind]).then((found) => (found === mark ? swapped : unchanged))).toBe(
      await live(),
    );
  });
});

/** Publishes a large edition to one destination, and tells when half of it is staged. */
function halfStaged(destination: string, goOn: Promise<unknown>, signal?: AbortSignal) {
  let arrive;
  const halfway = new Promise((resolve) => (arrive = resolve));
  async function* batches() {
    yield* editionBatches('new', 2);
    arrive();
    await goOn;
    yield* [...editionBatches('new', 20_000)].slice(1);
  }
  return { halfway, failure: failureOf(publish(tableOf(batches()), [destination], { signal })) };
}

async function frozenHalfway(signal?: AbortSignal) {
  let goOn;
  const gate = new Promise((resolve) => (goOn = resolve));
  const runs = [to.mysql, to.redis].map((destination) => halfStaged(destination, gate, signal));
  await Promise.all(runs.map(({ halfway }) => halfway));
  return { thaw: freeze(mysql, redis), goOn, failures: runs.map(({ failure }) => failure) };
}

test('an abort ends every kind of call to a frozen server', async () => {
  const controller = new AbortController();
  const { signal } = controller;
  const workspace = await Workspace.open({ signal });
  onTestFinished(() => workspace.close());
  const { thaw, goOn, failures } = await frozenHalfway(signal);
  goOn();
  // With no limit on connecting, only the abort can end these.
  const patient = `${to.mysql}&connectTimeout=0`;
  const calls = [patient, to.redis].flatMap((destination) => [
    checkDestination(destination, { signal }),
    readMark(destination, { signal }),
    publish(edition('new'), [destination], { signal }),
  ]);
  failures.push(...[...calls, openTable(workspace, patient, {})].map(failureOf));
  await setImmediate();
  controller.abort(new Error('cancelled'));
  for (const failure of await Promise.all(failures)) expect(failure).toBe(signal.reason);
  thaw();
  expect(await live()).toBe('old old old');
}, 30_000);

test('with no abort, a frozen server is given up on at the limits in the docs', async () => {
  const { thaw, goOn, failures } = await frozenHalfway();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  goOn();
  let messages;
  void Promise.all(failures).then((errors) => (messages = errors.map(({ message }) => message)));
  for (let turn = 0; turn < 1000 && !messages; turn++) await vi.advanceTimersByTimeAsync(10_000);
  vi.useRealTimers();
  expect(messages).toEqual([
    expect.stringMatching(/no answer for 300 s.*No destination was changed/),
    expect.stringMatching(/no answer in 60 s.*keeps its old rows/),
  ]);
  thaw();
  expect(await live()).toBe('old old old');
});

test('a MySQL server that falls silent just after the login is given up on', async () => {
  const { url } = await startRelay(to.mysql, (request) => request.includes('SET time_zone'));
  await expect(checkDestination(`${url}&connectTimeout=1000`)).rejects.toThrow('no answer for 1 s');
}, 30_000);

test('a publisher that overtakes another between its swaps waits, whatever the order of its list', async () => {
  let tries = 0;
  let waited;
  const isWaiting = new Promise((resolve) => (waited = resolve));
  const relay = await startRelay(to.mysql, (request) => {
    if (request.includes('IS_USED_LOCK') && ++tries === 3) waited();
    return false;
  });
  let second;
  const overtake = () =>
    Promise.race([isWaiting, (second ??= publish(edition('second'), [to.file, to.redis, relay.url]))]);
  await publish(edition('first'), Object.values(to), { journal: journalOf({ note: overtake }) });
  await second;
  expect(await live()).toBe('second second second');
  expect(readdirSync(folder).filter((file) => file.startsWith('.'))).toEqual([]);
});

test('locks are renewed for as long as the swaps take, and would end with a silent holder', async () => {
  const said: string[] = [];
  const relay = await startRelay(to.mysql, (request) => (said.push(request.toString('latin1', 5)), false));
  const lockKey = `${name}:staging:lock{${name}}`;
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const intend = async () => {
    expect(said.findLast((sql) => sql.startsWith('SET wait_timeout'))).toBe('SET wait_timeout = 15');
    redis.ask('PERSIST', lockKey);
    vi.advanceTimersByTime(3000);
    await waitFor('the renewals', () => said.includes('DO 0') && Number(redis.ask('TTL', lockKey)) > 0);
  };
  await publish(edition('new'), [relay.url, to.redis], { journal: journalOf({ intend }) });
});

test('neither an abort nor a failing journal stops the swaps after the first', async () => {
  const controller = new AbortController();
  const note = () => {
    controller.abort();
    throw new Error('The disk is full');
  };
  const [journal, onWarning] = [journalOf({ note }), vi.fn()];
  await publish(edition('new'), Object.values(to), { signal: controller.signal, journal, onWarning });
  expect(await live()).toBe('new new new');
  expect(onWarning.mock.calls).toEqual(
    Array(3).fill([expect.stringMatching(/not recorded. The disk is full/)]),
  );
});

test('a failure after a swap names the destinations on each side', async () => {
  const [table, key, file] = Object.values(to).map(destinationName);
  const commit = () => Promise.reject(new Error('The disk is full'));
  await expect(
    publish(edition('new'), Object.values(to), { journal: journalOf({ commit }) }),
  ).rejects.toThrow(`The disk is full. The new rows are already live in ${table} and ${key} and ${file}.`);

  const journal = journalOf({ intend: () => redis.ask('DEL', `${name}:staging:lock{${name}}`) });
  const error = await failureOf(publish(edition('newer'), Object.values(to), { journal }));
  expect(await live()).toBe('newer new new');
  expect(error.code).toBe('PARTLY_PUBLISHED');
  expect(error.message).toContain(`The lock on ${key} was lost`);
  expect(error.message).toContain(
    `already live in ${table}. The old rows are still live in ${key} and ${file}.`,
  );
  expect(journal.outcomes).toEqual({ [table]: 'swapped', [key]: 'unchanged' });
});
