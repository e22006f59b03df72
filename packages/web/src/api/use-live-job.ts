import type { JobDetail, JobSummary, LiveEvents, LogLine, Timeline } from '@halfstep/service/api';
import { useEffect, useState } from 'preact/hooks';
import { call, faultOf, UNREACHABLE } from './client.ts';
import type { Answer } from './use-query.ts';
import { useVisible } from './use-visible.ts';

export interface LiveJob extends Pick<Timeline, 'tasks' | 'retries'> {
  readonly job: JobDetail;
  readonly lines: readonly LogLine[];
}

const REDRAW_MS = 100;
const RECONNECT_MS = 2000;
const UNTOLD = { tasks: [], retries: [], lines: [] };

export function isActive({ state }: JobSummary): boolean {
  return state === 'queued' || state === 'running';
}

export function useLiveJob(id: string): Answer<LiveJob> {
  const [data, setData] = useState<LiveJob>();
  const [fault, setFault] = useState<ReturnType<typeof faultOf>>();
  const [connections, setConnections] = useState(0);
  const reload = (): void => setConnections((count) => count + 1);
  const visible = useVisible();

  useEffect(() => {
    if (!visible) return undefined;
    const leaving = new AbortController();
    const { signal } = leaving;
    const fail = (thrown: Error): void => {
      if (signal.aborted) return;
      setFault(faultOf(thrown));
      setTimeout(() => signal.aborted || reload(), RECONNECT_MS);
    };
    // A stream cannot say why it failed, so a plain request goes first.
    call('getJob', { id }, signal).then((job) => {
      if (signal.aborted) return;
      setFault(undefined);
      setData((before) => ({ ...UNTOLD, ...before, job }));
      follow(job, signal, setData, () => fail(new Error(UNREACHABLE)));
    }, fail);
    return () => leaving.abort();
  }, [id, connections, visible]);

  return { data, ...fault, reload };
}

/** Each connection tells the job from its start. Events that come close together are drawn at once. */
function follow(
  job: JobDetail,
  signal: AbortSignal,
  draw: (live: LiveJob) => void,
  onLost: () => void,
): void {
  const stream = new EventSource(`api/events?${new URLSearchParams({ job: job.id })}`);
  let live: LiveJob = { job, ...UNTOLD };
  let timer: ReturnType<typeof setTimeout> | undefined;
  function on<Name extends keyof LiveEvents>(
    name: Name,
    changes: (data: LiveEvents[Name]) => Partial<LiveJob>,
  ): void {
    stream.addEventListener(name, ({ data }: MessageEvent<string>) => {
      live = { ...live, ...changes(JSON.parse(data) as LiveEvents[Name]) };
      timer ??= setTimeout(() => {
        timer = undefined;
        draw(live);
      }, REDRAW_MS);
    });
  }
  on('detail', (detail) => ({ job: detail }));
  on('logs', ({ lines }) => ({ lines: live.lines.concat(lines) }));
  on('timeline', ({ tasks, retries }) => ({
    tasks: live.tasks.concat(tasks),
    retries: live.retries.concat(retries),
  }));
  stream.addEventListener('error', () => {
    stream.close();
    if (isActive(live.job)) onLost();
  });
  signal.addEventListener('abort', () => {
    stream.close();
    clearTimeout(timer);
  });
}
