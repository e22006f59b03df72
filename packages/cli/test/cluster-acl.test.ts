import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { makeCertificate } from '../../cluster/test/deployments/certificate.ts';
import { Deployment } from '../../cluster/test/deployments/deployment.ts';
import { forThisTest } from '../../cluster/test/deployments/for-this-test.ts';
import { Sharded } from '../../cluster/test/deployments/sharded.ts';
import { aclRules } from '../../redis/src/index.ts';
import { ROOT } from './cli.ts';
import { data, fitOn } from './cluster-fit.ts';
import { Rig } from './cluster-rig.ts';
import { userOf } from './cluster-user.ts';

const RULES = aclRules('halfstep');
const PASSWORD = 'hush-hush';
const SHORT = { maxIter: 4 };

let rig: Rig;
let expected: string;
let single: Deployment;
let cluster: Sharded;
let authority: string;

beforeAll(async () => {
  rig = await Rig.start();
  rig.writeRatings('ratings.csv', data);
  const tls = makeCertificate(rig.folder);
  authority = tls.certFile;
  [single, cluster, { digest: expected }] = await Promise.all([
    Deployment.single({ password: 'root' }),
    Sharded.start({ password: 'root', tls }),
    fitOn(rig, 'local[2]', undefined, SHORT),
  ]);
});
afterEach(async () => {
  await rig.killAll();
  for (const redis of [single, cluster]) redis.flush();
  rmSync(rig.path('home'), { recursive: true, force: true, maxRetries: 5 });
});
afterAll(() => Promise.all([rig.close(), single.stop(), cluster.stop()]));

/** What a user does with a cluster, to the last clean-up. Returns all that the commands said. */
async function use(master: string, { submits = true } = {}) {
  const user = userOf(rig, master);
  const [[worker], driver] = await Promise.all([user.addWorkers(1), user.startDriver()]);
  expect((await fitOn(rig, master, undefined, SHORT)).digest).toBe(expected);
  await driver.command.says('leading');
  const status = await user.run('status').succeeds();
  expect(status.stdout).toContain(`:${worker.pid},`);
  if (submits) {
    await driver.expectToServe();
    await user.run('schedule', 'remove', 'timed').succeeds();
  }
  for (const command of [driver.command, worker]) {
    command.signal('SIGTERM');
    await command.succeeds();
  }
  return [status, driver.command, worker].map(({ stdout, stderr }) => stdout + stderr).join('');
}

test('the docs state the rules', () => {
  expect(readFileSync(join(ROOT, 'docs/cluster.md'), 'utf8')).toContain(RULES);
});

test('the rules are enough on a single Redis, in another database and with another prefix', async () => {
  const said = await use(`${single.addUser('app', PASSWORD, aclRules('team'))}/3?prefix=team`);
  expect(single.refusals()).toEqual([]);
  expect(said).not.toContain(PASSWORD);
});

test('the rules are enough on a cluster, over TLS', async () => {
  await use(`${cluster.addUser('app', PASSWORD, RULES)}?ca=${authority}`);
  expect(cluster.refusals()).toEqual([]);
});

test('an account that may not run INFO works, and is not nagged', async () => {
  const master = `${cluster.addUser('app', PASSWORD, '~* &* +@all -@dangerous')}?ca=${authority}`;
  expect(await use(master, { submits: false })).not.toContain('NOPERM');
});

const COMMANDS = {
  worker: ['worker'],
  train: ['train', 'ratings.csv', '--out', 'never'],
  status: ['status'],
  driver: ['driver', '--port', '0'],
  submit: ['submit', 'tiny.json', '--deploy-mode', 'cluster'],
};

test.each([
  ['use the channels halfstep:*', 'resetchannels', ['driver', 'submit']],
  ['write the keys halfstep:*', 'resetkeys ~other:*', ['worker', 'driver', 'status']],
  ['run EVAL', '-@scripting', ['worker', 'train']],
])('an account that may not %s is told so, and what to grant', async (right, withheld, names) => {
  const { run } = userOf(rig, single.addUser('app', PASSWORD, `${RULES} ${withheld}`));
  const commands = names.map((name) => run(...COMMANDS[name]));
  for (const [at, command] of commands.entries()) {
    // To report a problem is what status is for.
    expect(await command.exited, command.stderr).toBe(names[at] === 'status' ? 0 : 2);
    expect(command.stderr).toContain(`does not let the user app ${right}`);
    expect(command.stderr).toContain(RULES);
    expect(command.stderr).not.toMatch(new RegExp(`NOPERM|${PASSWORD}`));
  }
});

test('an account that one shard lacks is blamed on that shard', async () => {
  const cluster = await forThisTest(Sharded.start());
  const url = cluster.addUser('app', PASSWORD, RULES);
  const lacking = cluster.servers[2];
  lacking.ask('ACL', 'DELUSER', 'app');
  const worker = userOf(rig, url).run('worker');
  expect(await worker.exited).toBe(2);
  expect(worker.stderr).toMatch(new RegExp(`127.0.0.1:${lacking.port}, a node of .* refused the user`));
});
