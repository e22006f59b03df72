// Runs the commands and settings of the deployment files as plain processes. Only hosts, ports and folders change.
import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { csvOf, tasteRows } from '../../service/test/rig.ts';
import { freePort, MariaDbServer } from '../../tables/test/mariadb-server.ts';
import { BIN, ROOT, useCli } from './cli.ts';

type Env = Record<string, string>;

const TOKEN = 'a-token-for-the-deployment-test';
const SECRET = { REDIS_PASSWORD: 'a-redis-password', HALFSTEP_TOKEN: TOKEN };
const { folder, path } = useCli();
const read = (name: string) => readFileSync(join(ROOT, name), 'utf8');
const until = <T>(check: () => T | Promise<T>) => vi.waitUntil(check, { timeout: 90_000, interval: 200 });
const settingsIn = (text: string, prefix = ''): Env =>
  Object.fromEntries(
    [...text.matchAll(new RegExp(`^${prefix}(\\w+)=(.*)$`, 'gm'))].map((match) => match.slice(1)),
  );

const dockerfile = read('deploy/Dockerfile');
const image = {
  entrypoint: JSON.parse(/^ENTRYPOINT (.*)$/m.exec(dockerfile)![1]),
  env: settingsIn(dockerfile, 'ENV '),
};
let places: Env;
const children: ChildProcess[] = [];

/** What differs from one shard to the next. */
interface Machine {
  cwd?: string;
  places?: Env;
}

function local(text: string, more: Env = {}) {
  const all = { ...places, ...more };
  return text.replace(
    new RegExp(Object.keys(all).join('|').replaceAll('.', '\\.'), 'g'),
    (found) => all[found],
  );
}

function start(argv: string[], env: Env = {}, { cwd = folder, places: more }: Machine = {}) {
  const [command, ...args] = argv.map((word) => local(word, more));
  const mapped = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, local(value, more)]));
  const child = spawn(command, args, { cwd, env: { PATH: `${path('bin')}:${process.env.PATH}`, ...mapped } });
  children.push(child);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  return { child, ended: once(child, 'close').then(([code]) => ({ code, output })) };
}

async function api(route: string, token = TOKEN) {
  const headers = { authorization: `Bearer ${token}` };
  const response = await fetch(local('http://127.0.0.1:8080') + route, { headers }).catch(() => undefined);
  return response && { httpStatus: response.status, ...(await response.json()) };
}

const hasWorkers = (count: number) =>
  until(async () => (await api('/api/cluster'))?.cluster?.workers.length === count);
const redisIsUp = (host = '127.0.0.1') =>
  until(async () =>
    (await start(['redis-cli', '-h', host, '-p', '6379', 'ping']).ended).output.includes('NOAUTH'),
  );

async function expectCleanStop(...services: ReturnType<typeof start>[]) {
  for (const { child } of services) child.kill('SIGTERM');
  for (const { ended } of services) expect(await ended).toMatchObject({ code: 0 });
}

/** A later file's settings replace an earlier one's, but add to its environment. */
function compose(...files: string[]) {
  const given = { HALFSTEP_TOKEN: TOKEN, DEMO_USERS: '100' };
  const services = {};
  for (const file of files) {
    const text = read(file).replace(/\$\$|\$\{(\w+):[-?]([^}]*)\}/g, (_, name, usual) =>
      name ? (given[name] ?? usual) : '$',
    );
    for (const [name, service] of Object.entries(parse(text, { merge: true }).services)) {
      const environment = { ...services[name]?.environment, ...service.environment };
      services[name] = { ...services[name], ...service, environment };
    }
  }
  const up = (name: string, machine?: Machine) => {
    const { build, entrypoint = build ? image.entrypoint : [], command, environment } = services[name];
    return start([...entrypoint, ...command], { ...(build && image.env), ...environment }, machine);
  };
  const isHealthy = async (name: string, machine?: Machine) => {
    const [form, ...words] = services[name].healthcheck.test;
    const argv = form === 'CMD' ? words : ['sh', '-c', ...words];
    return (await start(argv, services[name].environment, machine).ended).code === 0;
  };
  return { services, up, isHealthy };
}

/** The first object of each manifest that a kustomization names. */
const workloadsIn = (base: string) =>
  parse(read(`${base}/kustomization.yaml`))
    .resources.filter((name: string) => name.endsWith('.yaml'))
    .map((name: string) => parseAllDocuments(read(`${base}/${name}`))[0].toJS());
const containerOf = (workload) => workload.spec.template.spec.containers[0];

function startContainer(
  { image: name, command = image.entrypoint, args, env, envFrom },
  pod = '',
  machine?: Machine,
) {
  const all: Env = { ...(name === 'halfstep' && image.env), ...(envFrom && SECRET) };
  const fields = { 'metadata.name': pod, 'metadata.namespace': 'default' };
  const expand = (text: string) => text.replace(/\$\((\w+)\)/g, (whole, key) => all[key] ?? whole);
  for (const { name: key, value, valueFrom: from } of env)
    all[key] = from ? (SECRET[from.secretKeyRef?.key] ?? fields[from.fieldRef.fieldPath]) : expand(value);
  return start([...command, ...args].map(expand), all, machine);
}

/** A new, empty machine for a shard. Loopback has many addresses, so each shard has its own, as in a container. */
function shardMachine(address: string): Machine {
  const cwd = mkdtempSync(path('shard-'));
  const script = read('deploy/kubernetes-sharded/shard.sh');
  writeFileSync(
    join(cwd, 'shard.sh'),
    local(script, { '0.0.0.0': `${address} --bind-source-addr ${address}` }),
  );
  return { cwd, places: { '/etc/halfstep': cwd } };
}

/** Waits until each of these shards is in order, and names just these as the owners of the slots. */
async function isFormedBy(addresses: string[]) {
  for (const address of addresses) {
    const ask = async (what: string) =>
      (
        await start(['redis-cli', '-h', address, '-p', '6379', 'cluster', what], {
          REDISCLI_AUTH: SECRET.REDIS_PASSWORD,
        }).ended
      ).output;
    await until(async () => {
      const owners = (await ask('slots')).match(/^127\..*/gm);
      return String(owners) === String(addresses) && (await ask('info')).includes('cluster_state:ok');
    });
  }
}

/** Runs a job through the driver's queue, and gives the addresses of the shards that it then reports. */
async function runJobOnShards(master: string) {
  writeFileSync(path('rows.csv'), csvOf(tasteRows(0, 100)));
  writeFileSync(path('job.yaml'), 'interactions: rows.csv\nals: { rank: 4, maxIter: 2 }');
  await until(
    async () => (await api('/ready', ''))?.httpStatus === 200 && (await api('/api/info')).role === 'leader',
  );
  const submit = ['halfstep', 'submit', 'job.yaml', '--deploy-mode', 'cluster', '--wait'];
  const { code, output } = await start(submit, { HALFSTEP_MASTER: master }).ended;
  expect(code, output).toBe(0);
  return (await api('/api/cluster')).cluster.shards.map(({ address }) => address.split(':')[0]).sort();
}

beforeEach(async ({ task }) => {
  const [home, data, cache] = ['home', 'data', 'cache'].map((name) => path(`${task.id}-${name}`));
  for (const each of [home, data, cache, path('bin')]) mkdirSync(each, { recursive: true });
  writeFileSync(path('bin/halfstep'), `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`, {
    mode: 0o755,
  });
  places = {
    ...{
      '0.0.0.0': '127.0.0.1',
      '@redis:': '@127.0.0.1:',
      '@halfstep-redis:': '@127.0.0.1:',
      '@mysql:': '@127.0.0.1:',
    },
    ...{ 6379: String(await freePort()), 8080: String(await freePort()) },
    ...{ '/var/lib/halfstep': home, '/data': data, '/var/cache': cache, '/usr/local/bin': path('bin') },
    '/tmp/home': path('demo-home'),
    '/jobs': join(ROOT, 'deploy/demo'),
  };
});

afterEach(() => children.splice(0).forEach((child) => child.kill('SIGKILL')));

test('docker-compose.yml loads the demo data, passes its health checks, and publishes its job', async () => {
  const { services, up, isHealthy } = compose('docker-compose.yml');
  expect([await isHealthy('redis'), await isHealthy('driver')]).toEqual([false, false]);
  up('redis');
  const [mysql, demo] = await Promise.all([
    MariaDbServer.start(services.mysql.command.map(local)),
    up('demo-data').ended,
  ]);
  onTestFinished(() => mysql.stop());
  expect(demo).toMatchObject({ code: 0 });
  places[3306] = String(mysql.port);
  // What the image's entry point does with these settings.
  const {
    MARIADB_DATABASE: database,
    MARIADB_USER: user,
    MARIADB_PASSWORD: password,
  } = services.mysql.environment;
  await mysql.query(
    `CREATE DATABASE ${database}; CREATE USER ${user} IDENTIFIED BY '${password}'; GRANT ALL ON ${database}.* TO ${user}`,
  );
  execFileSync('mariadb', ['--no-defaults', '-S', mysql.socket, '-u', 'root', database], {
    input: local(read('deploy/demo/load.sql')),
  });
  expect(await isHealthy('mysql')).toBe(true);
  await until(() => isHealthy('redis'));

  const driver = up('driver');
  await until(() => isHealthy('driver'));
  expect(await isHealthy('worker')).toBe(false);
  expect(services.worker.volumes).toContain(image.env.HALFSTEP_HOME);
  const workers = Array.from({ length: services.worker.deploy.replicas }, () => up('worker'));
  expect(await up('demo-job').ended).toMatchObject({ code: 0 });
  await hasWorkers(2);
  expect(await isHealthy('worker')).toBe(true);
  const job = await until(async () => (await api('/api/jobs')).jobs.find(({ endedAt }) => endedAt));
  expect(job.error).toBeUndefined();

  const { record } = await api(`/api/jobs/${job.id}`);
  const stars = readFileSync(local('/data/generated-stars.csv'), 'utf8').trim().split('\n').length - 1;
  expect(record).toMatchObject({
    state: 'succeeded',
    published: [{ rows: 3000, destination: expect.stringContaining('recommendations') }],
    load: { rows: { kept: stars } },
    tables: { users: { labelledIds: 100 }, items: { labelledIds: 150 } },
  });
  expect(await mysql.query(`SELECT DISTINCT user FROM ${database}.recommendations`)).toHaveLength(100);
  expect(await api('/api/schedules')).toMatchObject({ schedules: [{ name: 'stars', paused: false }] });
  await expectCleanStop(driver, ...workers);
});

test("the Kubernetes containers form a cluster, and the driver's probes need no token", async () => {
  const [redis, driver, worker] = workloadsIn('deploy/kubernetes').map(containerOf);
  const server = startContainer(redis);
  await redisIsUp();
  const running = [driver, worker].map((each) => startContainer(each));
  await hasWorkers(1);
  const probe = async ({ httpGet }) =>
    (await fetch(local(`http://127.0.0.1:${httpGet.port}${httpGet.path}`))).status;
  for (const each of [driver.startupProbe, driver.readinessProbe, driver.livenessProbe])
    expect(await probe(each)).toBe(200);
  expect(await api('/api/jobs', 'wrong')).toMatchObject({ httpStatus: 401 });
  for (const { volumeMounts } of [driver, worker])
    expect(volumeMounts).toContainEqual({ name: 'home', mountPath: image.env.HALFSTEP_HOME });
  server.child.kill('SIGKILL');
  await until(async () => (await probe(driver.readinessProbe)) === 503);
  expect(await probe(driver.livenessProbe)).toBe(200);
  startContainer(redis);
  await until(async () => (await probe(driver.readinessProbe)) === 200);
  await expectCleanStop(...running);
});

// Only Linux answers on every address of 127.0.0.0/8.
describe.runIf(process.platform === 'linux')('the sharded form', () => {
  const addressesUpTo = (count: number) => Array.from({ length: count }, (_, shard) => `127.0.0.1${shard}`);

  beforeEach(async () => {
    const [first] = addressesUpTo(1);
    Object.assign(places, {
      ...{ 'redis-%d': '127.0.0.1%d', 'halfstep-shard-%d.halfstep-shards': '127.0.0.1%d' },
      ...{ '@redis:': `@${first}:`, '@halfstep-redis:': `@${first}:`, 16379: String(await freePort()) },
    });
  });

  test('of Compose is healthy only once all its shards have met, and runs a job', async () => {
    const { services, up, isHealthy } = compose('docker-compose.yml', 'docker-compose.sharded.yml');
    const names = Object.keys(services).filter((name) => name.startsWith('redis'));
    const addresses = addressesUpTo(names.length);
    const machines = addresses.map(shardMachine);
    expect(read(services.redis.volumes[0].split(':')[0])).toContain('exec redis-server');
    up(names[0], machines[0]);
    await redisIsUp(addresses[0]);
    expect(await isHealthy(names[0], machines[0])).toBe(false);
    for (const shard of [1, 2]) up(names[shard], machines[shard]);
    for (const [shard, name] of names.entries()) await until(() => isHealthy(name, machines[shard]));

    const running = [up('driver'), up('worker')];
    await until(() => isHealthy('driver'));
    expect(await runJobOnShards(services.driver.environment.HALFSTEP_MASTER)).toEqual(addresses);
    expect(await isHealthy('worker')).toBe(true);
    await expectCleanStop(...running);
  });

  test('of Kubernetes forms again when pods come back empty at other addresses, and when one is added', async () => {
    const [set] = workloadsIn('deploy/kubernetes-sharded');
    const container = containerOf(set);
    const pods: ReturnType<typeof start>[] = [];
    async function replace(shard: number, address: string) {
      pods[shard]?.child.kill('SIGKILL');
      await pods[shard]?.ended;
      pods[shard] = startContainer(container, `${set.metadata.name}-${shard}`, shardMachine(address));
      await redisIsUp(address);
    }
    let addresses = addressesUpTo(set.spec.replicas);
    for (const [shard, address] of addresses.entries()) await replace(shard, address);
    await isFormedBy(addresses);
    const [, ...others] = workloadsIn('deploy/kubernetes').map(containerOf);
    const running = others.map((each) => startContainer(each));
    await hasWorkers(1);

    // The first comes back where it was. The last moves, and its name still leads to its old address.
    addresses = addresses.with(2, '127.0.0.22');
    for (const shard of [0, 2]) await replace(shard, addresses[shard]);
    await isFormedBy(addresses);

    addresses = addressesUpTo(set.spec.replicas + 1);
    container.env.find(({ name }) => name === 'SHARDS').value = String(addresses.length);
    for (const [shard, address] of [...addresses.entries()].reverse()) await replace(shard, address);
    await isFormedBy(addresses);
    expect(await runJobOnShards(`redis://:${SECRET.REDIS_PASSWORD}@halfstep-redis:6379`)).toEqual(addresses);
    await expectCleanStop(...running, ...pods);

    const surplus = startContainer(container, `${set.metadata.name}-4`, shardMachine('127.0.0.14'));
    expect(await surplus.ended).toEqual({ code: 2, output: expect.stringContaining('SHARDS is 4') });
  });
});

test('the systemd units form a cluster, and stop cleanly', async () => {
  const env = settingsIn(read('deploy/systemd/halfstep.env'));
  const { password } = new URL(env.HALFSTEP_MASTER);
  start(['redis-server', '--bind', '127.0.0.1', '--port', '6379', '--save', '', '--requirepass', password]);
  await redisIsUp();
  const running = ['driver', 'worker'].map((name) => {
    const unit = read(`deploy/systemd/halfstep-${name}.service`);
    const [{ ExecStart, OOMPolicy, CacheDirectory }, own] = [
      settingsIn(unit),
      settingsIn(unit, 'Environment='),
    ];
    expect([OOMPolicy, own.TMPDIR]).toEqual(['continue', `/var/cache/${CacheDirectory}`]);
    return start(ExecStart.split(' '), { ...own, ...env });
  });
  await hasWorkers(1);
  await expectCleanStop(...running);
});
