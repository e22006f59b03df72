import type { ClusterStatus } from '@halfstep/cluster';
import { z } from 'zod';

export const serviceInfo = z.object({
  version: z.string(),
  mode: z.enum(['driver', 'ui']).describe('`ui` has no Redis: it runs no jobs and no schedules'),
  role: z.enum(['leader', 'standby']).optional().describe('Only the leader starts jobs'),
  host: z.string(),
  cores: z.int(),
  memoryBytes: z.number(),
  kernel: z.string(),
  needsToken: z.boolean(),
});
export type ServiceInfo = z.output<typeof serviceInfo>;

export const clusterView = z.object({
  cluster: z
    .custom<ClusterStatus>()
    .meta({
      type: 'object',
      description: 'Redis, its workers, their tasks and the queue depth; absent with no Redis',
    })
    .optional(),
  queuedJobs: z.int(),
  runningJobs: z.int(),
  problems: z.array(z.string()).describe('Whatever makes anything wait, each with its remedy'),
});
export type ClusterView = z.output<typeof clusterView>;
