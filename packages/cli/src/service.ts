import { existsSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { HalfstepError, InputError } from '@halfstep/errors';
import { checkRedisMaster, isRedisMaster } from '@halfstep/sdk/cluster';
import { hostOf } from '@halfstep/sdk/host';
import { resolveMaster } from '@halfstep/sdk/master';
import type { Client, Host, JobDetail, LogLine } from '@halfstep/service';
import type { Context } from './context.ts';
import { runReport } from './run-here.ts';
import { describeEvent, describeStep } from './text/event-text.ts';

const FOLLOW_MS = 250;

type ServiceModule = typeof import('@halfstep/service');

export async function loadService({ home }: Context): Promise<ServiceModule & { host: Host }> {
  const service = await import('@halfstep/service');
  const describe: Host['describe'] = (event) => [describeEvent(event), describeStep(event, {}) ?? []].flat();
  return { ...service, host: hostOf({ home, describe }) };
}

/** Asks the driver of --master, and fails without one. */
export async function withDriver<T>(context: Context, work: (client: Client) => Promise<T>): Promise<T> {
  const master = resolveMaster(context.flags.master);
  checkRedisMaster(master);
  const client = await (await loadService(context)).driverClient(master);
  return work(client).finally(() => client.close());
}

/** Calls the driver of --master if one runs. Works on --home if none does, or if `job` is recorded there. */
export async function withService<T>(
  context: Context,
  work: (client: Client) => Promise<T>,
  job?: string,
): Promise<T> {
  const { driverClient, homeClient, host } = await loadService(context);
  const master = resolveMaster(context.flags.master);
  if (isRedisMaster(master) && (job === undefined || !existsSync(host.home.run(job)))) {
    const driver = await driverClient(master);
    try {
      if (await driver.ping()) return await work(driver);
    } finally {
      driver.close();
    }
    context.note(`No driver is running on that master, so this uses the home ${host.home.folder}.`);
  }
  return work(homeClient(host, context.signal));
}

/** Passes a job's log to `onLines`. With `untilEnd` it goes on until the job ends, even if drivers change. */
export async function followJob(
  context: Context,
  client: Client,
  id: string,
  onLines: (lines: readonly LogLine[]) => unknown,
  untilEnd = true,
): Promise<JobDetail> {
  const { hasEnded } = await loadService(context);
  let [after, wasAway] = [0, false];
  while (!context.signal.aborted) {
    try {
      // The job is read before its log, so that the log is complete whenever the job is seen to have ended.
      const job = await client.call('getJob', { id });
      const { lines, cursor, more } = await client.call('getLogs', { id, after });
      await onLines(lines);
      [after, wasAway] = [cursor, false];
      if (more) continue;
      if (!untilEnd || hasEnded(job)) return job;
    } catch (error) {
      if (!untilEnd || !(error instanceof HalfstepError) || error.code !== 'DRIVER_AWAY') throw error;
      if (!wasAway) context.warn('The driver is away. The job goes on when one is back; waiting for that.');
      wasAway = true;
    }
    await delay(FOLLOW_MS);
  }
  throw new HalfstepError(
    'INTERRUPTED',
    `No longer following, but the job goes on. To stop it: halfstep kill ${id}`,
  );
}

/** Prints a queued job's id. With `wait` it follows the job instead, and fails if the job fails. */
export async function reportSubmitted(
  context: Context,
  client: Client,
  job: JobDetail,
  wait = false,
): Promise<void> {
  const { output } = context;
  if (!wait) {
    const { problems } = await client.call('cluster', {});
    problems.forEach(context.warn);
    return output.write(`${output.format === 'json' ? JSON.stringify(job, null, 2) : job.id}\n`);
  }
  context.note(`Queued as ${job.id}`);
  const show = ({ level, message }: LogLine): unknown =>
    level !== 'error' && (level === 'warn' ? context.warn : context.note)(message);
  const { record, error } = await followJob(context, client, job.id, (lines) => lines.forEach(show));
  if (error) throw new (error.isInput ? InputError : HalfstepError)(error.code, error.message);
  if (record) await output.report(runReport(record));
}
