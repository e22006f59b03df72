import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError } from '@halfstep/errors';
import type { FastifyInstance } from 'fastify';
import type { JobSummary } from '../api/jobs.ts';
import { otherRoutes, type LiveEvents } from '../api/routes.ts';
import { logsOf, readEvents, timelineOf } from '../jobs/event-file.ts';
import type { Service } from '../operations/service.ts';
import { SAFETY_HEADERS } from './page.ts';

const POLL_MS = 300;
/** Keeps proxies from closing a quiet stream. */
const POLLS_BETWEEN_PINGS = 50;
const MAX_STREAMS = 100;

type Send = <Name extends keyof LiveEvents>(name: Name, data: LiveEvents[Name]) => void;

/** Event streams poll the files in the home, so they cover every job, whichever process runs it. */
export function serveEvents(app: FastifyInstance, service: Service): void {
  let streams = 0;
  let latest = { at: -Infinity, jobs: Promise.resolve<JobSummary[]>([]) };
  const sharedList = (): Promise<JobSummary[]> => {
    if (performance.now() - latest.at >= POLL_MS / 2)
      latest = { at: performance.now(), jobs: service.jobs.list() };
    return latest.jobs;
  };

  app.get<{ Querystring: { job?: string } }>(
    otherRoutes.events.path,
    { exposeHeadRoute: false },
    async ({ query }, reply) => {
      if (streams >= MAX_STREAMS)
        throw new HalfstepError('TOO_BUSY', `${MAX_STREAMS} event streams are open. Close some.`);
      const closed = new AbortController();
      streams++;
      reply.raw.once('close', () => {
        streams--;
        closed.abort();
      });
      const id = query.job === undefined ? undefined : (await service.jobs.get(String(query.job))).id;
      const watchers = [
        watchJobs(await sharedList(), sharedList),
        ...(id === undefined ? [] : [watchJob(service, id)]),
      ];
      void reply.hijack();
      reply.raw.writeHead(200, {
        ...SAFETY_HEADERS,
        'content-type': otherRoutes.events.type,
        'x-accel-buffering': 'no',
      });
      await pump(reply.raw, watchers, closed.signal).catch(
        (error: unknown) => closed.signal.aborted || service.onTrouble(error),
      );
      reply.raw.end();
    },
  );
}

/** Sends what is new, and says whether more is ready at once. */
type Watcher = (send: Send) => Promise<boolean>;

async function pump(
  response: ServerResponse,
  watchers: readonly Watcher[],
  signal: AbortSignal,
): Promise<void> {
  const send: Send = (name, data) => void response.write(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`);
  for (let polls = 0; ; polls++) {
    if (polls % POLLS_BETWEEN_PINGS === 0) response.write('retry: 1000\n\n');
    const more = await Promise.all(watchers.map((watch) => watch(send)));
    if (response.writableNeedDrain) await once(response, 'drain', { signal });
    await delay(more.includes(true) ? 0 : POLL_MS, undefined, { signal });
  }
}

function watchJobs(first: readonly JobSummary[], list: () => Promise<JobSummary[]>): Watcher {
  const known = new Map(first.map((job) => [job.id, job]));
  return async (send) => {
    for (const job of await list()) {
      const before = known.get(job.id);
      if (before !== job && JSON.stringify(before) !== JSON.stringify(job)) send('job', job);
      known.set(job.id, job);
    }
    return false;
  };
}

function watchJob({ jobs, host }: Service, id: string): Watcher {
  let [sent, cursor] = ['', 0];
  return async (send) => {
    const detail = await jobs.get(id);
    const page = await readEvents(host, id, cursor);
    const [logs, timeline, text] = [logsOf(host, page), timelineOf(page), JSON.stringify(detail)];
    const isFirst = sent === '';
    if (text !== sent) send('detail', detail);
    if (isFirst || logs.lines.length > 0) send('logs', logs);
    if (isFirst || timeline.tasks.length + timeline.retries.length > 0) send('timeline', timeline);
    [sent, cursor] = [text, page.cursor];
    return page.more;
  };
}
