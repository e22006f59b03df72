import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, test } from 'vitest';
import { useNights } from './nights.ts';

const CALLERS = 2500;
const LIMIT = '/proc/sys/net/core/somaxconn';
const { cli, night } = useNights();

test.skipIf(!existsSync(LIMIT) || Number(readFileSync(LIMIT, 'utf8')) < CALLERS)(
  'a burst that comes while the service has no core is queued whole, and gets only 200s and 429s',
  { timeout: 30_000 },
  async () => {
    await night('burst');
    const { child, url, get } = await cli.serve(['ui']);
    await get('/api/models/burst/recommendations');
    const body = JSON.stringify({ history: [{ item: 'i1' }] });
    const head = `POST /api/models/burst/fold-in HTTP/1.1\r\nhost: 127.0.0.1\r\nconnection: close\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n`;

    child.kill('SIGSTOP');
    const sockets = Array.from({ length: CALLERS }, () => connect(Number(new URL(url).port), '127.0.0.1'));
    await Promise.all(sockets.map((socket) => once(socket, 'connect')));
    for (const part of [head, body]) for (const socket of sockets) socket.write(part);
    child.kill('SIGCONT');
    const statuses = await Promise.all(
      sockets.map(async (socket) => (await socket.toArray()).join('').slice(9, 12)),
    );
    expect(statuses.filter((status) => status !== '429').join('')).toMatch(/^(200){2000,}$/);
  },
);
