import type { FastifyInstance } from 'fastify';
import { Gauge, Histogram, Registry } from 'prom-client';
import { jobState } from '../api/jobs.ts';
import { otherRoutes } from '../api/routes.ts';
import type { Service } from '../operations/service.ts';

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 1, 5];

type Sample = readonly [labels: Record<string, string>, value: number];

export function serveMetrics(app: FastifyInstance, service: Service): void {
  const requests = new Histogram({
    name: 'halfstep_http_request_seconds',
    help: 'Time taken to answer a request',
    labelNames: ['method', 'route', 'status'],
    buckets: BUCKETS,
    registers: [],
  });
  app.addHook('onResponse', async ({ method, routeOptions }, { statusCode, elapsedTime }) =>
    requests.observe({ method, route: routeOptions.url ?? 'other', status: statusCode }, elapsedTime / 1000),
  );
  app.get(otherRoutes.metrics.path, async (_, reply) => {
    const registry = new Registry();
    registry.registerMetric(requests);
    for (const [name, help, samples] of await gaugesOf(service)) {
      const gauge = new Gauge({
        name: `halfstep_${name}`,
        help,
        labelNames: Object.keys(samples[0]?.[0] ?? { name }),
        registers: [registry],
      });
      for (const [labels, value] of samples) gauge.set(labels, value);
    }
    return reply.type(registry.contentType).send(await registry.metrics());
  });
}

async function gaugesOf(
  service: Service,
): Promise<(readonly [name: string, help: string, samples: Sample[]])[]> {
  const [{ role }, { cluster }, { models }, { schedules }, jobs] = await Promise.all([
    ...([service.call('info', {}), service.call('cluster', {}), service.call('listModels', {})] as const),
    service.call('listSchedules', {}),
    service.jobs.list(),
  ] as const);
  const one = (value: number | undefined): Sample[] => (value === undefined ? [] : [[{}, value]]);
  const seconds = (time: string): number => Date.parse(time) / 1000;
  const live = models.flatMap(({ name, versions }) =>
    versions.filter(({ state }) => state === 'live').map((version) => ({ name, ...version })),
  );
  const outcomes = new Map(
    jobs.toReversed().flatMap(({ name, state, endedAt }) => (endedAt ? [[name, state] as const] : [])),
  );
  return [
    ['leader', 'Whether this driver is the one that starts jobs', one(role && Number(role === 'leader'))],
    ['redis_up', 'Whether Redis answers', one(role && Number(cluster !== undefined))],
    ['workers', 'Connected workers', one(cluster?.workers.length)],
    ['worker_cores', "The workers' cores", one(cluster?.workers.reduce((sum, { cores }) => sum + cores, 0))],
    ['queued_tasks', 'Tasks that no worker has started', one(cluster?.queueDepth)],
    [
      'jobs',
      'Jobs under the home',
      jobState.options.map((state) => [{ state }, jobs.filter((job) => job.state === state).length]),
    ],
    [
      'last_run_succeeded',
      "Whether a job's last run to end succeeded",
      [...outcomes].map(([name, state]) => [{ name }, Number(state === 'succeeded')]),
    ],
    [
      'live_version_timestamp_seconds',
      'When the live version was made',
      live.map(({ name, createdAt }) => [{ name }, seconds(createdAt)]),
    ],
    [
      'live_version_score',
      "The live version's metrics",
      live.flatMap(({ name, metrics }) =>
        Object.entries(metrics).map(([metric, score]): Sample => [{ name, metric }, score]),
      ),
    ],
    [
      'next_run_timestamp_seconds',
      'When a schedule is next due',
      schedules.flatMap(({ name, nextRunAt }): Sample[] =>
        nextRunAt ? [[{ name }, seconds(nextRunAt)]] : [],
      ),
    ],
    ['resident_memory_bytes', "This process's memory", one(process.memoryUsage.rss())],
  ];
}
