import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll } from 'vitest';
import { submit } from '../../sdk/src/submit.ts';
import { csvOf, send, tasteRows, useServices } from './rig.ts';

/** Named jobs that run in this process and publish to files, with the HTTP API on their home. */
export function useNights() {
  const cli = useServices();
  const home = cli.path('.halfstep');
  let url: string;
  beforeAll(async () => {
    writeFileSync(cli.path('rows.csv'), csvOf(tasteRows(0, 40)));
    ({ url } = await cli.serve(['ui']));
  });

  let seed = 0;
  /** Writes the job's file. Each has a seed of its own, and so other lists. */
  function write(name: string, more: object = {}) {
    const als = { rank: 4, maxIter: 1, seed: ++seed };
    const job = { name, interactions: 'rows.csv', als, publish: { to: `${name}.csv` }, ...more };
    writeFileSync(cli.path(`${name}.json`), JSON.stringify(job));
    return cli.path(`${name}.json`);
  }
  const night = async (name: string, more: object = {}, options: object = {}) =>
    (await submit(write(name, more), { home, master: 'local', onWarning: () => undefined, ...options }))
      .record;
  const api = (line: string, body?: object) => send(url, line, { body });
  return {
    ...{ cli, home, write, night, api },
    model: async (name: string) => (await api(`GET /api/models/${name}`)).json,
    read: (file: string) => readFileSync(cli.path(file), 'utf8'),
    stored: (...steps: string[]) => [home, 'models', ...steps].join('/'),
  };
}

/** With these keys a night's model fails its gate. */
export const REJECTED = { evaluate: { metrics: ['ndcg@5'] }, gates: { floor: 2 } };
