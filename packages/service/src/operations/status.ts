import { hostname } from 'node:os';
import { messageOf } from '@halfstep/errors';
import { machineBytes, machineCores } from '@halfstep/resources';
import { whyNotReady } from './readiness.ts';
import type { Handlers, ServiceParts } from './service-parts.ts';

export function statusHandlers(
  service: ServiceParts,
): Pick<Handlers, 'health' | 'ready' | 'info' | 'cluster'> {
  const { driver, needsToken = false } = service.options;
  return {
    health: () => ({ status: 'ok' }),
    async ready() {
      const reason = await whyNotReady(driver);
      if (reason) throw reason;
      return { status: 'ready' };
    },
    info: () => ({
      version: service.host.version,
      mode: driver ? 'driver' : 'ui',
      role: driver && (driver.isLeader() ? 'leader' : 'standby'),
      host: hostname(),
      cores: machineCores(),
      memoryBytes: machineBytes(),
      kernel: service.host.kernel,
      needsToken,
    }),
    async cluster() {
      const problems: string[] = [];
      const cluster = await driver
        ?.readCluster()
        .catch((error: unknown) => void problems.push(messageOf(error)));
      problems.push(...(cluster?.problems ?? []));
      const jobs = await service.jobs.list();
      const running = jobs.filter(({ state }) => state === 'running');
      for (const { name, waiting } of running) {
        if (waiting && !problems.includes(waiting)) problems.push(`${name} waits. ${waiting}`);
      }
      return {
        cluster,
        queuedJobs: jobs.filter(({ state }) => state === 'queued').length,
        runningJobs: running.length,
        problems,
      };
    },
  };
}
