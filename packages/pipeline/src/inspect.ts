import {
  loadInteractions,
  summariseInteractions,
  Workspace,
  type InteractionSummary,
  type LoadReport,
} from '@halfstep/data';
import type { Job } from './job/job-schema.ts';

export interface Inspection extends InteractionSummary {
  readonly load: LoadReport;
}

export function inspect(job: Job, signal?: AbortSignal): Promise<Inspection> {
  return Workspace.use({ signal }, async (workspace) => {
    const { interactions, report } = await loadInteractions(workspace, job.interactions);
    return { ...(await summariseInteractions(interactions)), load: report };
  });
}
