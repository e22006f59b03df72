// Runs the commands and settings of the deployment files as plain processes. Only hosts, ports and folders change.
import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { freePort, MariaDbServer } from '../../tables/test/mariadb-server.ts';
import { BIN, ROOT, useCli } from './cli.ts';

type Env = Record<string, string>;

const TOKEN = 'a-token-for-the-deployment-test';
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

const local = (text: string) =>
  text.replace(
    new RegExp(Object.keys(places).join('|').replaceAll('.', '\\.'), 'g'),
    (found) => places[found],
  );

function start(argv: string[], env: Env = {}) {
  const [command, ...args] = argv.map(local);
  const mapped = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, local(value)]));
  const child = spawn(command, args, {
    cwd: folder,
    env: { PATH: `${path('bin')}:${process.env.PATH}`, ...mapped },
  });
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
const redisIsUp = () =>
  until(async () => (await start(['redis-cli', '-p', '6379', 'ping']).ended).output.includes('NOAUTH'));

async function expectCleanStop(...services: ReturnType<typeof start>[]) {
  for (const { child } of services) child.kill('SIGTERM');
  for (const { ended } of services) expect(await ended).toMatchObject({ code: 0 });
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
  const given = { HALFSTEP_TOKEN: TOKEN, DEMO_USERS: '100' };
  const text = read('docker-compose.yml').replace(/\$\$|\$\{(\w+):[-?]([^}]*)\}/g, (_, name, usual) =>
    name ? (given[name] ?? usual) : '$',
  );
  const { services } = parse(text, { merge: true });
  const up = (name: string) => {
    const { build, entrypoint = build ? image.entrypoint : [], command, environment } = services[name];
    return start([...entrypoint, ...command], { ...(build && image.env), ...environment });
  };
  const isHealthy = async (name: string) => {
    const [form, ...words] = services[name].healthcheck.test;
    const { code } = await start(form === 'CMD' ? words : ['sh', '-c', ...words], services[name].environment)
      .ended;
    return code === 0;
  };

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
  const secret = { REDIS_PASSWORD: 'a-redis-password', HALFSTEP_TOKEN: TOKEN };
  const [redis, driver, worker] = parse(read('deploy/kubernetes/kustomization.yaml')).resources.map(
    (name: string) =>
      parseAllDocuments(read(`deploy/kubernetes/${name}`))[0].toJS().spec.template.spec.containers[0],
  );
  function up({ image: name, command = image.entrypoint, args, env, envFrom }) {
    const all: Env = { ...(name === 'halfstep' && image.env), ...(envFrom && secret) };
    const expand = (text: string) => text.replace(/\$\((\w+)\)/g, (whole, key) => all[key] ?? whole);
    for (const { name: key, value, valueFrom } of env)
      all[key] = valueFrom ? secret[valueFrom.secretKeyRef.key] : expand(value);
    return start([...command, ...args].map(expand), all);
  }
  up(redis);
  await redisIsUp();
  const running = [up(driver), up(worker)];
  await hasWorkers(1);
  for (const { httpGet } of [driver.startupProbe, driver.readinessProbe, driver.livenessProbe])
    expect((await fetch(local(`http://127.0.0.1:${httpGet.port}${httpGet.path}`))).status).toBe(200);
  expect(await api('/api/jobs', 'wrong')).toMatchObject({ httpStatus: 401 });
  for (const { volumeMounts } of [driver, worker])
    expect(volumeMounts).toContainEqual({ name: 'home', mountPath: image.env.HALFSTEP_HOME });
  await expectCleanStop(...running);
});

test('the systemd units form a cluster, and stop cleanly', async () => {
  const env = settingsIn(read('deploy/systemd/halfstep.env'));
  const { password } = new URL(env.HALFSTEP_MASTER);
  start(['redis-server', '--bind', '127.0.0.1', '--port', '6379', '--save', '', '--requirepass', password]);
  await redisIsUp();
  const running = ['driver', 'worker'].map((name) => {
    const unit = read(`deploy/systemd/halfstep-${name}.service`);
    return start(settingsIn(unit).ExecStart.split(' '), { ...settingsIn(unit, 'Environment='), ...env });
  });
  await hasWorkers(1);
  await expectCleanStop(...running);
});
