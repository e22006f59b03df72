import { mkdirSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Home } from '../../pipeline/src/index.ts';
import { Guard } from '../src/access/guard.ts';
import { otherRoutes, routes } from '../src/api/routes.ts';
import { listen, type HttpServer } from '../src/http/server.ts';
import { Service } from '../src/operations/service.ts';
import { send, useServices } from './rig.ts';

const TOKEN = 'a-token-of-some-length';
const cli = useServices();
let open: HttpServer;
let guarded: HttpServer;

beforeAll(async () => {
  mkdirSync(cli.path('web'));
  writeFileSync(cli.path('web/index.html'), 'the page');
  writeFileSync(cli.path('outside.js'), 'not the page');
  const host = {
    home: new Home(cli.path('home')),
    version: '0',
    kernel: '',
    jobEntry: '',
    pageFolder: cli.path('web'),
    describe: () => [],
  };
  const start = (token?: string) => listen(new Service(host), new Guard('127.0.0.1', token), '127.0.0.1', 0);
  [open, guarded] = await Promise.all([start(), start(TOKEN)]);
});

afterAll(() => Promise.all([open.close(), guarded.close()]));

test('it listens on loopback by default, and with no Redis runs no jobs', async () => {
  const ui = await cli.serve(['ui']);
  expect(ui.url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  expect((await ui.get('/api/info')).mode).toBe('ui');
  expect((await send(ui.url, 'POST /api/jobs', { body: { text: '' } })).json.error.code).toBe('NO_DRIVER');
});

test('any other address needs a token, and a token must be long', () => {
  for (const address of ['0.0.0.0', '::', '', 'localhost.example', '127.0.0.1.example'])
    expect(() => new Guard(address, undefined)).toThrow('needs a token');
  expect(() => new Guard('0.0.0.0', 'short')).toThrow('at least 16');
  expect(() => new Guard('0.0.0.0', TOKEN)).not.toThrow();
});

test('a token guards every route but the probes', async () => {
  const lines = [...Object.values(routes), ...Object.values(otherRoutes)].map(
    ({ method, path }) => `${method} ${path}`,
  );
  for (const line of [...lines, 'GET /', 'GET /index.html', 'GET /health/../api/info']) {
    for (const headers of [{}, { authorization: `Bearer ${TOKEN}x`, cookie: `halfstep=${TOKEN}` }])
      expect((await send(guarded.url, line, { headers })).status, line).toBe(
        ['GET /health', 'GET /ready'].includes(line) ? 200 : 401,
      );
  }
  const headers = { authorization: `Bearer ${TOKEN}`, host: 'halfstep.example' };
  expect((await send(guarded.url, 'GET /api/jobs', { headers })).status).toBe(200);
});

test('a wrong token and an unknown parameter are named as such', async () => {
  const headers = { authorization: 'Bearer wrong' };
  expect((await send(guarded.url, 'GET /api/jobs', { headers })).text).toContain('token is not');
  expect((await send(open.url, 'GET /api/models/m/similar?x=1')).text).toContain('which takes item, n, by,');
  const { paths } = (await send(open.url, 'GET /api/openapi.json')).json;
  expect(paths['/api/models/{name}/similar'].get.parameters[2]).toMatchObject({ name: 'n', in: 'query' });
});

test('a browser signs in by a form, for a cookie that is not the token', async () => {
  expect((await send(guarded.url, 'GET /', { headers: { accept: 'text/html' } })).text).toContain('<form');
  const offer = (token: string) =>
    send(guarded.url, 'POST /sign-in', {
      body: `token=${token}`,
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
    });
  expect((await offer('wrong')).headers['set-cookie']).toBeUndefined();
  const [cookie] = (await offer(TOKEN)).headers['set-cookie'];
  expect(cookie).toMatch(/^halfstep=[0-9a-f]+; .*HttpOnly; SameSite=Strict/);
  const page = await send(guarded.url, 'GET /', { headers: { cookie: `other=1; ${cookie.split(';')[0]}` } });
  expect(page.text).toBe('the page');
  expect(page.headers['content-security-policy']).toMatch(
    /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
  );
});

test.each([
  { host: 'rebound.example' },
  { host: 'localhost.example:80' },
  { origin: 'https://other.example' },
  { origin: 'http://127.0.0.1:1' },
  { origin: 'null' },
  { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'script' },
])('a request with %j is refused', async (headers) => {
  expect((await send(open.url, 'GET /api/jobs', { headers })).status).toBe(403);
});

test('its own page, and a link from elsewhere, are let in', async () => {
  for (const headers of [
    { origin: open.url, 'sec-fetch-site': 'same-origin' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' },
  ])
    expect((await send(open.url, 'GET /', { headers })).status).toBe(200);
});

test('bodies are JSON of a limited size, and lists have a limited length', async () => {
  const status = async (headers: Record<string, string>) =>
    (await send(open.url, 'POST /api/jobs', { body: '{}', headers })).status;
  expect(await status({ 'content-length': String(2 ** 20 + 1) })).toBe(413);
  for (const type of ['text/plain', 'application/x-www-form-urlencoded'])
    expect(await status({ 'content-type': type })).toBe(415);
  for (const n of ['1001', '0', '-1', '1e3', 'x'])
    expect(
      (await send(open.url, `GET /api/models/m/recommendations?user=1&n=${n}`)).json.error.message,
    ).toMatch(/^n is /);
  const history = Array(10_001).fill({ item: 'a' });
  expect((await send(open.url, 'POST /api/models/m/fold-in', { body: { history } })).status).toBe(400);
});

test('no name, id or path leads out of its folder', async () => {
  for (const { method, path } of Object.values(routes).filter(
    (route) => route.path.includes(':') && route !== routes.runSchedule,
  )) {
    const query = {
      explanation: 'user=1&item=1',
      similar: 'item=1',
      history: 'user=1',
      recommendations: 'user=1',
      promote: 'version=1',
      compare: 'first=1&second=2',
    };
    const last = path.split('/').at(-1)!;
    const isBatch = method === 'POST' && last === 'recommendations';
    const body = isBatch ? { users: ['1'] } : last === 'fold-in' ? { history: [{ item: 'a' }] } : undefined;
    const { json } = await send(
      open.url,
      `${method} ${path.replace(/:\w+/, '..%2F..%2Fweb')}?${isBatch ? '' : (query[last] ?? '')}`,
      { body },
    );
    expect(json.error.code, path).toMatch(/^BAD_(NAME|RUN_ID)$/);
  }
  for (const path of ['/../outside.js', '/%2e%2e/outside.js', '/a/../../outside.js'])
    expect((await send(open.url, `GET ${path}`)).status).toBe(404);
});
