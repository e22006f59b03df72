import { HalfstepError, InputError, isDamage } from '@halfstep/errors';
import { jobNameOfFile, requestKill, type Job, type JobText } from '@halfstep/pipeline';
import type { InputOf } from '../api/routes.ts';
import { logsOf, readEvents, timelineOf, type EventPage } from '../jobs/event-file.ts';
import { hasEnded, unreadableJob } from '../jobs/summary.ts';
import type { Handlers, ServiceParts } from './service-parts.ts';

const CHECK_SECONDS = 120;

type Names = 'listJobs' | 'submitJob' | 'getJob' | 'getTimeline' | 'getLogs' | 'killJob';

export function jobHandlers(service: ServiceParts): Pick<Handlers, Names> {
  const { host, jobs, submissions } = service;
  const events = async (id: string, after: number): Promise<EventPage> =>
    readEvents(host, (await jobs.get(id)).id, after);
  return {
    async listJobs({ limit, offset, name, state }) {
      const matching = (await jobs.list()).filter(
        (job) => job.name === (name ?? job.name) && job.state === (state ?? job.state),
      );
      return { jobs: matching.slice(offset, offset + limit), total: matching.length };
    },
    async submitJob(input, own) {
      const { name, text, isConfined } = await admit(service, input, own);
      return jobs.get(
        submissions.add({ name: name ?? jobNameOfFile(text.file), text, isConfined, isScheduled: false }).id,
      );
    },
    getJob: ({ id }) => jobs.get(id),
    getTimeline: async ({ id, after }) => timelineOf(await events(id, after)),
    getLogs: async ({ id, after }) => logsOf(host, await events(id, after)),
    async killJob({ id }) {
      let damage: unknown;
      submissions.find(id, (error) => (damage = error));
      if (isDamage(damage)) {
        // No driver can start it, so it leaves the queue here. An attempt that is under way sees the request.
        const job = await jobs.get(id).catch(() => unreadableJob(id, damage));
        requestKill(host.home, id);
        submissions.remove(id);
        return { ...job, record: undefined };
      }
      const job = await jobs.get(id);
      if (hasEnded(job)) throw new InputError('JOB_ENDED', `The job ${id} has already ended: ${job.state}.`);
      requestKill(host.home, id);
      return { ...job, record: undefined };
    },
  };
}

/** Checks a job as the driver will read it, with the driver's files, network and environment. */
export async function admit(
  service: ServiceParts,
  sent: InputOf<'submitJob'>,
  own: JobText | undefined,
): Promise<Pick<Job, 'name' | 'schedule'> & { text: JobText; isConfined: boolean }> {
  const { access } = service.requireDriver();
  const text = own ?? { text: sent.text, conf: sent.conf, file: 'job', folder: access.folders.at(0) ?? '/' };
  const timeUp = AbortSignal.timeout(CHECK_SECONDS * 1000);
  try {
    return {
      ...(await service.runInJobProcess('check', { text, access: own ? undefined : access }, timeUp)),
      text,
      isConfined: !own,
    };
  } catch (error) {
    if (timeUp.aborted)
      throw new HalfstepError(
        'SOURCE_SILENT',
        `The job's sources and destinations did not answer the driver in ${CHECK_SECONDS} s.`,
      );
    if (!(error instanceof InputError) || !/^(NOT_FOUND|NO_ACCESS|UNSET_VARIABLE)$/.test(error.code))
      throw error;
    throw new InputError(error.code, `On the driver: ${error.message}`);
  }
}
