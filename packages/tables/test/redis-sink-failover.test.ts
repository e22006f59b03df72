import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Certificate, makeCertificate } from '../../cluster/test/deployments/certificate.ts';
import { forThisTest } from '../../cluster/test/deployments/for-this-test.ts';
import { Sentinel } from '../../cluster/test/deployments/sentinel.ts';
import { replicating, type Server, waitFor } from '../../cluster/test/deployments/server.ts';
import { Sharded } from '../../cluster/test/deployments/sharded.ts';
import { StableAddress } from '../../cluster/test/deployments/stable-address.ts';
import { checkDestination, publish, readMark } from '../src/write/publish.ts';
import { edition, editionBatches, tableOf } from './result-tables.ts';
import { journalOf } from './sink-contract.ts';

const DOCS = readFileSync(new URL('../../../docs/publishing.md', import.meta.url), 'utf8');
const RULES = /ACL SETUSER publisher on >password (.*)/.exec(DOCS)![1];
const USERS = 600;

/** Such as `old × 2`; a mix of editions names them all. */
function held(server: Server, key: string) {
  const lists = server.ask('HVALS', key).split('\n');
  return `${[...new Set(lists.map((list) => JSON.parse(list)[0].item))]} × ${lists.length}`;
}

/** Publishes an old set, and then a new one that meets the fault between its two batches. Gives the error. */
async function publishThrough(destination: string, strike: () => unknown) {
  await publish(edition('old'), [destination]);
  async function* batches() {
    const [first, second] = editionBatches('new', USERS);
    yield first;
    await strike();
    yield second;
  }
  return publish(tableOf(batches()), [destination]).then(
    () => expect.fail('The fault went unnoticed.'),
    (error) => error,
  );
}

async function expectOldThenNew(error: Error, destination: string, primary: Server, key: string) {
  expect(error).toMatchObject({
    code: 'REDIS_FAILED',
    message: expect.stringMatching(/keeps its old rows.*publish again/i),
  });
  expect(held(primary, key)).toBe('old × 2');
  await publish(edition('new', USERS), [destination]);
  expect(held(primary, key)).toBe(`new × ${USERS}`);
}

describe('on a Redis Cluster over TLS', () => {
  const folder = mkdtempSync(join(tmpdir(), 'halfstep-tls-'));
  let tls: Certificate;
  let cluster: Sharded;
  const destination = (key: string, url = cluster.url) =>
    `${url}?key=${encodeURIComponent(key)}&ca=${tls.certFile}`;

  beforeAll(async () => {
    tls = makeCertificate(folder);
    cluster = await Sharded.start({ password: 'hush', tls, replicas: true });
  });
  afterAll(() => cluster.stop().then(() => rmSync(folder, { recursive: true })));

  test('any node will do, even a replica, and the account in the docs is enough', async () => {
    const key = 'recommendations';
    const url = cluster.addUser('publisher', 'hush', RULES);
    for (const { port } of cluster.servers) {
      await publish(edition(`${port}`), [destination(key, url.replace(/\d+$/, `${port}`))]);
      expect(held(cluster.ownerOf(key), key)).toBe(`${port} × 2`);
    }
    expect(cluster.refusals()).toEqual([]);
    expect(cluster.keys(`${key}*`).sort()).toEqual([key, `${key}:staging:mark{${key}}`]);
  });

  test.each(['app:{top}:1', 'a{}b', 'a{b', 'a}b', '}{', '{}{x}', 'a b*[表]\\'])(
    'the key %s takes a set, from an account with the rules that a refusal names',
    async (key) => {
      const { message } = await checkDestination(
        destination(key, cluster.addUser('other', 'hush', RULES)),
      ).catch((error) => error);
      expect(message).not.toMatch(/NOPERM|hush/);
      const url = cluster.addUser('other', 'hush', message.split('ACL rules: ')[1]);
      await publish(edition('new'), [destination(key, url)]);
      expect(held(cluster.ownerOf(key), key)).toBe('new × 2');
      expect(cluster.keys('*:staging:*').filter((name) => !name.includes(':staging:mark'))).toEqual([]);
    },
  );

  test('an unknown authority and a database number are refused, with their remedies', async () => {
    await expect(checkDestination(`${cluster.url}?key=top`)).rejects.toThrow('&ca=FILE');
    await expect(checkDestination(destination('top', `${cluster.url}/2`))).rejects.toThrow('Leave out /2');
  });

  test('a slot that moves halfway keeps the old set', async () => {
    const to = cluster.primaries().find((server) => server !== cluster.ownerOf('moved'))!;
    let finish;
    const error = await publishThrough(
      destination('moved'),
      () => void (finish = cluster.startMoving('moved', to)),
    );
    finish();
    await expectOldThenNew(error, destination('moved'), to, 'moved');
  });

  test('a shard that fails over halfway keeps the old set', async () => {
    const primary = cluster.ownerOf('failed');
    const replica = await cluster.replicaOf(primary);
    const to = destination('failed', replica.url);
    const error = await publishThrough(to, () => replicating(primary, replica).then(primary.kill));
    await waitFor('the replica to take over', () => replica.info('role') === 'master');
    await cluster.whole();
    await expectOldThenNew(error, to, replica, 'failed');
  });
});

test('a primary that is demoted halfway keeps the old set', async () => {
  const redis = await forThisTest(StableAddress.start());
  const [primary, replica] = redis.servers;
  const to = `${redis.addUser('publisher', 'hush', RULES)}?key=recommendations`;
  const error = await publishThrough(to, () => replicating(primary, replica).then(() => redis.demote()));
  await expectOldThenNew(error, to, replica, 'recommendations');
  expect(redis.refusals()).toEqual([]);
});

test('a primary that Sentinel has replaced is not swapped, though it still takes writes', async () => {
  const redis = await forThisTest(Sentinel.start({ password: 'hush' }));
  const [primary, replica] = redis.servers;
  await expect(checkDestination(`${redis.url.split('?')[0]}?key=top`)).rejects.toThrow('sentinel=main');
  const to = `${redis.url}&key=top`;
  const error = await publishThrough(to, async () => {
    await replicating(primary, replica);
    await redis.failOver();
  });
  expect(error.message).toContain('another server took over');
  await expectOldThenNew(error, to, replica, 'top');
});

test('a swap on a primary that Sentinel replaces meanwhile is not called a success', async () => {
  const redis = await forThisTest(Sentinel.start());
  const [primary, replica] = redis.servers;
  const to = `${redis.url}&key=top`;
  await publish(edition('old'), [to]);
  let paused = false;
  const intend = async () => {
    await replicating(primary, replica);
    paused = primary.ask('CLIENT', 'PAUSE', 60_000, 'WRITE') === 'OK';
  };
  const outcome = publish(edition('new'), [to], { journal: journalOf({ intend }) }).catch((error) => error);
  await waitFor(
    'the swap to arrive',
    () => paused && /flags=b .*cmd=eval/.test(primary.ask('CLIENT', 'LIST')),
  );
  await redis.failOver();
  primary.ask('CLIENT', 'UNPAUSE');
  expect((await outcome).message).toMatch(/went to a server that another then replaced.*keeps its old rows/);
  expect(held(replica, 'top')).toBe('old × 2');
});

test('a replica gives the mark too, though it keeps the lists in another order', async () => {
  const redis = await forThisTest(StableAddress.start());
  const to = `${redis.addUser('publisher', 'hush', RULES)}?key=recommendations`;
  const journal = journalOf();
  await publish(edition('new', 20_000), [to], { journal });
  await replicating(...redis.servers);
  redis.demote();
  expect(await readMark(to)).toBe(journal.swaps[0].mark);
  expect(redis.refusals()).toEqual([]);
});
