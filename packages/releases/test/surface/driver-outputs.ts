// Each output is read while its job stands still, as a running job's keys depend on the moment.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { jsonLines, type Findings } from './findings.ts';
import { Api, TOKEN } from './http-answers.ts';
import { printed, until, type Sandbox } from './sandbox.ts';

interface Job {
  readonly id: string;
  readonly state: string;
  readonly waiting?: string;
  readonly endedAt?: string;
  readonly error?: { readonly message: string };
}

/** Reads what a driver answers over HTTP, and what the commands that talk to it print. */
export async function readDriverOutputs(sandbox: Sandbox, findings: Findings, redis: string): Promise<void> {
  const variables = { HALFSTEP_MASTER: redis, HALFSTEP_HOME: 'driver-home', HALFSTEP_TOKEN: TOKEN };
  const driver = sandbox.start('driver --port 0 --allow-folder .', variables);
  const api = new Api(await printed(driver, /http:\S+(?=\n)/), findings);
  const body = { text: readFileSync(join(sandbox.folder, 'named.json'), 'utf8'), conf: ['als.rank=3'] };

  const run = (line: string, id: string): Promise<string> => sandbox.run(line.replace('ID', id), variables);
  const json = (line: string, id = ''): Promise<void> =>
    findings.attempt(async () =>
      findings.addKeys('jsonKeys', line, JSON.parse(await run(`${line} --format json`, id))),
    );
  const csv = (line: string, id = ''): Promise<void> =>
    findings.attempt(async () => findings.addColumns(line, await run(`${line} --format csv`, id)));
  const post = (path: string, options?: { id?: string; body?: object }): Promise<void> =>
    findings.attempt(() => api.read(`POST /api/${path}`, options));
  const reached = (id: string, key: 'waiting' | 'endedAt'): Promise<Job> =>
    until(`a job's ${key}`, async () => {
      const job = await api.call<Job>(`GET /api/jobs/${id}`);
      if (job.state === 'failed') throw new Error(`The driver's job failed: ${job.error?.message}`);
      return (key === 'waiting' && job.state !== 'running') || !job[key] ? undefined : job;
    });

  // With no worker the first job waits, and the others of its name stay queued behind it.
  const first = await api.call<Job>('POST /api/jobs', body);
  await reached(first.id, 'waiting');
  await json('schedule add named.json');
  await post('schedules', { body });
  await findings.attempt(() => api.read('GET /api/jobs?state=running'));
  const stream = await api.send('GET /api/events');
  const second = await api.read<Job>('POST /api/jobs', { body });
  await findings.attempt(() => api.readEvents(stream, ['job']));
  await findings.attempt(async () => {
    const queued = JSON.parse(await run('submit named.json --deploy-mode cluster --format json', ''));
    findings.addKeys('jsonKeys', 'submit named.json --deploy-mode cluster', queued);
    await json('kill ID', queued.id);
  });
  await findings.attempt(async () =>
    post('jobs/{id}/kill', await api.read<Job>('POST /api/schedules/shop/run')),
  );
  await json('status');

  sandbox.start('worker --cores 1', variables);
  await reached(second.id, 'endedAt');
  await api.readAll(second.id);
  await findings.attempt(async () =>
    findings.addKeys('jsonKeys', 'logs ID', jsonLines(await run('logs ID --format json', second.id))),
  );
  await Promise.all([
    json('status'),
    json('status ID', second.id),
    json('schedule list'),
    json('models list'),
  ]);
  await Promise.all([csv('status'), csv('status ID', second.id), csv('schedule list'), csv('models list')]);
  await Promise.all([json('models show shop'), csv('models show shop'), json('schedule pause shop')]);
  await json('models rollback shop');
  await post('models/shop/promote', { body: { version: second.id } });
  await post('models/shop/rollback');
  await post('schedules/shop/pause');
  await post('schedules/shop/resume');
  await findings.attempt(() => api.read('DELETE /api/schedules/shop'));
}
