import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test, vi } from 'vitest';
import { useCli } from '../../cli/test/cli.ts';
import { Home } from '../../pipeline/src/index.ts';
import { parseWithin, webhookWithin } from '../src/access/job-access.ts';

// These jobs are only read: nothing connects to the servers that they name.
const { path } = useCli();
const parse = (text: string, conf: string[] = []) => {
  const folder = realpathSync(path('data'));
  const access = { folders: [folder], variables: ['ALLOWED'] };
  return parseWithin({ text, conf, file: 'job', folder }, access, new Home(path('data/home')));
};

beforeAll(() => {
  for (const folder of ['data/home', 'data/parts', 'data/mixed', 'data-too'])
    mkdirSync(path(folder), { recursive: true });
  for (const file of ['data/a.csv', 'data/parts/1.csv', 'data/home/kept.json', 'data-too/b.csv'])
    writeFileSync(path(file), 'user,item\n1,2\n');
  symlinkSync(path('data-too/b.csv'), path('data/mixed/link.csv'));
  symlinkSync(path('data-too'), path('data/door'));
  symlinkSync(path('data-too/new.csv'), path('data/broken.csv'));
  vi.stubEnv('ALLOWED', 'a');
  vi.stubEnv('HIDDEN', 'a');
});

test.each([
  'interactions: ${ALLOWED}.csv',
  'interactions: parts',
  'interactions: parts/*.csv',
  'name: x\ninteractions: a.csv\nwarmStart: live\npublish: { to: new/top.csv }',
  'interactions: mysql://127.0.0.1/d?table=t&sslCa=' + path('data/ca.pem'),
  `interactions: a.csv\npublish: { to: "rediss://127.0.0.1?key=k&ca=${path('data/ca.pem')}" }`,
])('%j is within reach', async (text) => {
  expect((await parse(text)).interactions.source).toBeTypeOf('string');
});

const also = (more: string) => `interactions: a.csv\n${more}`;

test.each([
  'interactions: ../data-too/b.csv',
  'interactions: mixed/link.csv',
  'interactions: mixed',
  'interactions: "m*/*.csv"',
  'interactions: "../*/b.csv"',
  'interactions: door/b.csv',
  'interactions: home/kept.json',
  'interactions: "*/*.json"',
  'interactions: ${HIDDEN}.csv',
  'interactions: ${HIDDEN:-a}.csv',
  'interactions: ${UNSET:-a}.csv',
  `interactions: mysql://127.0.0.1/d?table=t&socket=${path('data-too/socket')}`,
  `interactions: mysql://127.0.0.1/d?table=t&server_ssl_cert=${path('data/door')}/../b.csv`,
  'interactions: { source: "mysql://127.0.0.1/d?table=t", sslCa: "ab://../../b.csv" }',
  also('items: ../data-too/b.csv'),
  also('evaluate: { test: ../data-too/b.csv }'),
  also('clean: { blockUsers: ../data-too/b.csv }'),
  also('warmStart: ../data-too'),
  also('publish: { to: [top.csv, door/top.csv] }'),
  also('publish: { to: broken.csv }'),
  also('publish: { to: home/queue/job.json }'),
  also(`publish: { to: "mysql://127.0.0.1/d?table=t&sslKey=${path('data-too/b.csv')}" }`),
  ...[
    `ca=${path('data-too/b.csv')}`,
    `ca=${path('data-too/missing.pem')}`,
    `ca=${path('data/ca.pem')}&ca=${path('data-too/b.csv')}`,
    `ca=${path('data')}/%2e%2e/data-too/b.csv`,
    `ca=${path('data/mixed/link.csv')} `,
    `ca=${path('data/home/kept.json')}`,
  ].map((query) => also(`publish: { to: "rediss://127.0.0.1?key=k&${query}" }`)),
  also(`tune: { grid: { clean.blockItems: [${path('data-too/b.csv')}] } }`),
])('%j is refused', async (text) => {
  await expect(parse(text)).rejects.toMatchObject({ code: 'NOT_ALLOWED' });
});

test.each(['interactions=../data-too/b.csv', 'name=${HIDDEN}'])(
  'the setting %j is refused',
  async (setting) => {
    await expect(parse(also(''), [setting])).rejects.toMatchObject({ code: 'NOT_ALLOWED' });
  },
);

test('a driver that allows no folder says so', async () => {
  const job = { text: also(''), file: 'job', folder: '/' };
  await expect(parseWithin(job, { folders: [], variables: [] }, new Home(path('home')))).rejects.toThrow(
    'no folder',
  );
});

test('the webhook of a broken job is read with only the allowed variables', async () => {
  const access = { folders: [], variables: ['ALLOWED'] };
  const read = (name: string) =>
    webhookWithin(
      { text: `als: \${UNSET}\nwebhook: http://127.0.0.1/\${${name}}`, file: 'job', folder: '/' },
      access,
    );
  expect([await read('ALLOWED'), await read('HIDDEN')]).toEqual(['http://127.0.0.1/a', undefined]);
});
