import { open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { explainFileError, formatCount, redactPasswords } from '@halfstep/errors';
import type { Home, JobEvent } from '@halfstep/pipeline';
import type { LogLine, LogPage, Timeline } from '../api/jobs.ts';
import type { Host } from '../host.ts';

/** Small enough to parse without holding up other requests. */
const PAGE_BYTES = 256 * 1024;
const NEWLINE = 10;

export interface EventPage {
  readonly events: readonly JobEvent[];
  /** The byte after the last whole line. */
  readonly cursor: number;
  readonly more: boolean;
}

export async function readEvents(
  { home }: Pick<Host, 'home'>,
  id: string,
  after: number,
): Promise<EventPage> {
  const path = eventFileOf(home, id);
  const file = await open(path).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw explainFileError(error, `read ${path}`);
  });
  if (!file) return { events: [], cursor: after, more: false };
  try {
    const left = Math.max((await file.stat()).size - after, 0);
    for (let wanted = PAGE_BYTES; ; wanted *= 2) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(Math.min(wanted, left)), {
        position: after,
      });
      const end = buffer.subarray(0, bytesRead).lastIndexOf(NEWLINE) + 1;
      if (end === 0 && wanted < left) continue;
      return {
        events: buffer.toString('utf8', 0, end).split('\n').flatMap(parseLine),
        cursor: after + end,
        more: wanted < left,
      };
    }
  } finally {
    await file.close();
  }
}

/** The time of a run's last whole event, in epoch milliseconds, or 0 if none can be read. */
export async function lastEventTime(home: Home, id: string): Promise<number> {
  try {
    const { size } = await stat(eventFileOf(home, id));
    const { events } = await readEvents({ home }, id, Math.max(size - PAGE_BYTES, 0));
    return events.findLast(({ at }) => Number.isFinite(at))?.at ?? 0;
  } catch {
    return 0;
  }
}

function eventFileOf(home: Home, id: string): string {
  return join(home.run(id), 'events.jsonl');
}

/** Skips a line that does not parse, since a crash can leave one half written. */
function parseLine(line: string): JobEvent[] {
  try {
    return line.startsWith('{"at":') ? [JSON.parse(line) as JobEvent] : [];
  } catch {
    return [];
  }
}

export function timelineOf({ events, cursor, more }: EventPage): Timeline {
  const tasks = events.filter((event) => event.type === 'task');
  return { tasks, retries: events.filter((event) => event.type === 'retry'), cursor, more };
}

export function logsOf({ describe }: Host, { events, cursor, more }: EventPage): LogPage {
  const lines = events.flatMap((event) => {
    const own = ownLine(event);
    return (own === undefined ? describe(event) : [own]).map((message) => ({
      at: new Date(event.at).toISOString(),
      level: levelOf(event),
      message: redactPasswords(message),
    }));
  });
  return { lines, cursor, more };
}

function levelOf(event: JobEvent): LogLine['level'] {
  if (event.type === 'end' && event.error) return 'error';
  return event.type === 'warning' || event.type === 'waiting' || event.type === 'retry' ? 'warn' : 'info';
}

/** Log lines for the events that a terminal shows instead by its progress bar, summary or exit code. */
function ownLine(event: JobEvent): string | undefined {
  switch (event.type) {
    case 'start':
      return `Started ${event.name} on ${event.master}, as process ${event.pid} of ${event.host}`;
    case 'stageEnd':
      return `Finished ${event.stage} in ${event.seconds.toFixed(2)} s${event.rows === undefined ? '' : `, with ${formatCount(event.rows)} rows`}`;
    case 'warning':
    case 'waiting':
      return event.message;
    case 'end':
      return event.error?.message ?? 'Succeeded';
    default:
      return undefined;
  }
}
