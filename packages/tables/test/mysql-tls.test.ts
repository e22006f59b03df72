import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openTable } from '../src/read/open-table.ts';
import { Workspace } from '../src/workspace.ts';
import { MariaDbServer } from './mariadb-server.ts';

let server: MariaDbServer;
let workspace: Workspace;
const at = (name: string) => join(workspace.scratchFolder, name);

beforeAll(async () => {
  workspace = await Workspace.open();
  for (const name of ['server', 'client']) {
    const request = `req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`;
    const files = ['-keyout', at(`${name}.key`), '-out', at(`${name}.pem`)];
    execFileSync('openssl', [...request.split(' '), ...files], { stdio: 'ignore' });
  }
  const files = [
    `--ssl-cert=${at('server.pem')}`,
    `--ssl-key=${at('server.key')}`,
    `--ssl-ca=${at('client.pem')}`,
  ];
  server = await MariaDbServer.start(files);
  await server.query('ALTER USER app REQUIRE SSL');
});
afterAll(() => Promise.all([server.stop(), workspace.close()]));

const outcome = (parameters: string, host = '127.0.0.1') =>
  openTable(workspace, server.url(`query=SELECT 1&${parameters}`).replace('127.0.0.1', host)).then(
    () => 'connected',
    (error) => error.code,
  );

test('TLS is used wherever the server offers it', async () => {
  expect(await outcome('')).toBe('connected');
  expect(await outcome('useSSL=true')).toBe('connected');
  expect(await outcome('useSSL=false')).toBe('MYSQL_LOGIN');
});

test('the authority and the host name are verified when asked', async () => {
  const ca = `sslCa=${at('server.pem')}`;
  expect(await outcome(ca, 'localhost')).toBe('connected');
  expect(await outcome(`${ca}&sslMode=VERIFY_IDENTITY`)).toBe('connected');
  expect(await outcome(`${ca}&sslMode=VERIFY_IDENTITY`, 'localhost')).toBe('MYSQL_TLS');
  expect(await outcome(`sslCa=${at('client.pem')}`)).toBe('MYSQL_TLS');
  expect(await outcome('sslMode=VERIFY_CA')).toBe('MYSQL_TLS');
  expect(await outcome(`sslCa=${at('missing.pem')}`)).toBe('NOT_FOUND');
});

test('a client certificate is presented', async () => {
  await server.query('ALTER USER app REQUIRE X509');
  expect(await outcome('')).toBe('MYSQL_LOGIN');
  expect(await outcome(`sslCert=${at('client.pem')}&sslKey=${at('client.key')}`)).toBe('connected');
});
