import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { afterAll, onTestFinished, vi } from 'vitest';
import { useCli } from '../../cli/test/cli.ts';

export const until = <T>(check: () => T | Promise<T>) =>
  vi.waitUntil(check, { timeout: 90_000, interval: 50 });

/** Users of four tastes, so that a model beats popularity. */
export function tasteRows(from: number, to: number): [string, string][] {
  return Array.from({ length: (to - from) * 8 }, (_, at) => {
    const user = from + Math.floor(at / 8);
    return [`u${user}`, `i${(user % 4) * 20 + ((user * 7 + (at % 8) * 3 + (user >> 2)) % 20)}`];
  });
}

export const csvOf = (rows: string[][]) => `user,item\n${rows.join('\n')}\n`;

/** Not fetch, which would tidy the path and refuse to send a Host or an Origin. */
export function send(
  url: string,
  line: string,
  options: { body?: unknown; headers?: Record<string, string> } = {},
) {
  const [method, path] = line.split(' ');
  const { body } = options;
  const headers = { ...(body !== undefined && { 'content-type': 'application/json' }), ...options.headers };
  return new Promise<{ status?: number; headers; text: string; json }>((resolve, reject) => {
    request(url, { method, path, headers, agent: false }, async (response) => {
      const text = (await response.setEncoding('utf8').toArray()).join('');
      const json = response.headers['content-type']?.includes('json') ? JSON.parse(text) : undefined;
      resolve({ status: response.statusCode, headers: response.headers, text, json });
    })
      .on('error', reject)
      .end(typeof body === 'object' ? JSON.stringify(body) : body);
  });
}

/** A webhook for one test, which keeps what it is told. */
export async function startWebhook(statusOf: (count: number) => number = () => 200) {
  const told: object[] = [];
  const server = createServer(async (posted, response) => {
    told.push(JSON.parse((await posted.toArray()).join('')));
    response.writeHead(statusOf(told.length)).end();
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return { told, webhook: `http://127.0.0.1:${(server.address() as AddressInfo).port}/unguessable` };
}

/** The command line, with long-running commands that are stopped after the file's tests. */
export function useServices() {
  const cli = useCli();
  const started: ReturnType<typeof cli.start>[] = [];
  afterAll(async () => {
    for (const { child } of started) child.kill('SIGKILL');
    await Promise.all(started.map(({ ended }) => ended));
  });
  function keep(args: string[], env: Record<string, string> = {}) {
    started.push(cli.start(args, { HALFSTEP_TOKEN: '', ...env }));
    return started.at(-1)!;
  }
  async function serve(args: string[], env: Record<string, string> = {}) {
    const server = keep([...args, '--port', '0'], env);
    await until(() => server.output.stdout.includes('\n') || server.child.exitCode !== null);
    const url = /http:\S+/.exec(server.output.stdout)?.[0];
    if (!url) throw new Error(server.output.stderr);
    const get = async (path: string) => (await send(url, `GET ${path}`)).json;
    return { ...server, url, get };
  }
  return { ...cli, keep, serve };
}
