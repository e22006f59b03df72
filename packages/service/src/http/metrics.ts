import type { ShardStatus } from '@halfstep/cluster';
import type { FastifyInstance } from 'fastify';
import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { jobState } from '../api/jobs.ts';
import type { ModelView } from '../api/models.ts';
import { otherRoutes } from '../api/routes.ts';
import { timeOfId } from '../jobs/summary.ts';
import { whyNotReady } from '../operations/readiness.ts';
import type { Service } from '../operations/service.ts';

const BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 1, 5];

type Sample = readonly [labels: Record<string, string>, value: number];
/** A name that ends in `_total` is a counter's, and any other a gauge's. */
type Metric = readonly [name: string, help: string, samples: Sample[]];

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
    for (const [name, help, samples] of await metricsOf(service)) {
      const settings = {
        name: `halfstep_${name}`,
        help,
        labelNames: Object.keys(samples[0]?.[0] ?? { name }),
        registers: [registry],
      };
      const metric = name.endsWith('_total') ? new Counter(settings) : new Gauge(settings);
      for (const [labels, value] of samples) metric.inc(labels, value);
    }
    return reply.type(registry.contentType).send(await registry.metrics());
  });
}

async function metricsOf(service: Service): Promise<Metric[]> {
  const [{ role }, { cluster }, { models }, { schedules, unreadable }, jobs, notReady] = await Promise.all([
    ...([service.call('info', {}), service.call('cluster', {}), service.call('listModels', {})] as const),
    service.call('listSchedules', {}),
    service.jobs.list(),
    whyNotReady(service.options.driver),
  ] as const);
  // While Redis is in trouble, an empty list means only that the workers cannot be listed.
  const listed = cluster?.redis.problem && cluster.workers.length === 0 ? undefined : cluster;
  const one = (value: number | undefined): Sample[] => (value === undefined ? [] : [[{}, value]]);
  const live = models.flatMap(({ name, versions }) =>
    versions.filter(({ state }) => state === 'live').map((version) => ({ name, ...version })),
  );
  const outcomes = new Map(
    jobs.toReversed().flatMap(({ name, state, endedAt }) => (endedAt ? [[name, state] as const] : [])),
  );
  return [
    ['leader', 'Whether this driver is the one that starts jobs', one(role && Number(role === 'leader'))],
    ['redis_up', 'Whether Redis answers and can run jobs', one(role && Number(!notReady))],
    ...shardMetrics(cluster?.shards ?? []),
    ['workers', 'Connected workers', one(listed?.workers.length)],
    ['worker_cores', "The workers' cores", one(listed?.workers.reduce((sum, { cores }) => sum + cores, 0))],
    ['queued_tasks', 'Tasks that no worker has started', one(listed?.queueDepth)],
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
      'release_unfinished',
      'Whether a release, promotion or rollback was cut short, and needs finishing',
      models.map(({ name, release }) => [{ name }, Number(release?.state === 'unfinished')]),
    ],
    [
      'live_version_score',
      "The live version's metrics",
      live.flatMap(({ name, metrics }) =>
        Object.entries(metrics).map(([metric, score]): Sample => [{ name, metric }, score]),
      ),
    ],
    ...servingMetrics(models),
    ...refreshMetrics(models),
    [
      'unreadable_schedule',
      'A schedule that does not run, as its file cannot be read',
      unreadable.map(({ name }) => [{ name }, 1]),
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

function seconds(time: string): number {
  return Date.parse(time) / 1000;
}

function servingMetrics(models: readonly ModelView[]): Metric[] {
  const asked = models.filter(({ live, serving }) => live ?? serving);
  const madeAt = ({ name, live, serving, versions }: ModelView): Sample[] => {
    const served = serving ? serving.version : live;
    // A version may be served after its folder has been removed.
    const time = versions.find(({ id }) => id === served)?.createdAt ?? timeOfId(served ?? '');
    return time === undefined ? [] : [[{ name }, seconds(time)]];
  };
  return [
    [
      'live_version_served',
      'Whether the API answers from the live version',
      asked.map(({ name, serving }) => [{ name }, Number(!serving || serving.state === 'current')]),
    ],
    [
      'served_version_timestamp_seconds',
      'When the version that the API answers from was made',
      asked.flatMap(madeAt),
    ],
  ];
}

function refreshMetrics(models: readonly ModelView[]): Metric[] {
  const refreshed = models.flatMap(({ name, serving }) =>
    serving?.refresh ? [{ name, ...serving.refresh }] : [],
  );
  return [
    [
      'items_refresh_succeeded',
      'Whether the latest reading of the items and the lists succeeded',
      refreshed.map(({ name, problem }) => [{ name }, Number(!problem)]),
    ],
    [
      'items_refresh_timestamp_seconds',
      'When the latest reading that succeeded began',
      refreshed.flatMap(({ name, succeededAt }): Sample[] =>
        succeededAt ? [[{ name }, seconds(succeededAt)]] : [],
      ),
    ],
    [
      'items_refresh_failures_total',
      'Readings that have failed',
      refreshed.map(({ name, failures }) => [{ name }, failures]),
    ],
  ];
}

function shardMetrics(shards: readonly ShardStatus[]): Metric[] {
  // A shard with no version gave no figures, and a 0 would pass for a counter's reset.
  const each = (key: 'usedBytes' | 'maxBytes' | 'receivedBytes' | 'sentBytes'): Sample[] =>
    shards.filter(({ version }) => version).map((shard) => [{ shard: shard.address }, shard[key]]);
  return [
    [
      'shard_up',
      'Whether a shard answers and can run jobs',
      shards.map(({ address, problem }) => [{ shard: address }, Number(!problem)]),
    ],
    ['shard_memory_bytes', "A shard's memory", each('usedBytes')],
    ['shard_max_memory_bytes', "A shard's maxmemory, or 0 with no limit", each('maxBytes')],
    ['shard_received_bytes_total', 'Bytes into a shard since it started', each('receivedBytes')],
    ['shard_sent_bytes_total', 'Bytes out of a shard since it started', each('sentBytes')],
  ];
}
