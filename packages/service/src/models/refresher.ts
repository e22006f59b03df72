import { isDeepStrictEqual } from 'node:util';
import { HalfstepError } from '@halfstep/errors';
import { failureOf, VersionStore, type JobText, type Live } from '@halfstep/pipeline';
import type { ServingState } from '../api/serving.ts';
import type { Host } from '../host.ts';
import { inJobProcess } from '../jobs/job-process.ts';

const LONGEST_RETRY_MS = 30_000;
const MOST_MINUTES = 10;

interface Watched {
  readonly live: Live;
  /** Undefined if its job asks for no refresh. */
  readonly intervalMs: number | undefined;
  readonly stop: AbortController;
  /** By `performance.now`, which a change of the clock does not move. */
  dueAt: number;
  running?: Promise<void>;
}

export interface RefresherParts {
  /** The job of a name's schedule, which is read where the version's own could not be kept. */
  readonly scheduledJob: (name: string) => JobText | undefined;
  readonly onTrouble: (error: unknown) => void;
}

/** Has the items and lists of served models read again when that is due, each time in a process of its own. */
export class Refresher {
  readonly #host: Host;
  readonly #parts: RefresherParts;
  readonly #watched = new Map<string, Watched>();
  readonly #states = new Map<string, NonNullable<ServingState['refresh']>>();

  constructor(host: Host, parts: RefresherParts) {
    this.#host = host;
    this.#parts = parts;
  }

  /** Resolves once no refresh of this version is due or under way. A failure shows in `stateOf`. */
  async tend(name: string, live: Live): Promise<void> {
    const watched = this.#watch(name, live);
    const { intervalMs, dueAt } = watched;
    if (intervalMs !== undefined && performance.now() >= dueAt)
      watched.running ??= this.#refresh(name, watched, intervalMs).finally(
        () => (watched.running = undefined),
      );
    await watched.running;
  }

  stateOf(name: string): ServingState['refresh'] {
    return this.#watched.get(name)?.intervalMs === undefined
      ? undefined
      : (this.#states.get(name) ?? { failures: 0 });
  }

  close(): void {
    for (const { stop } of this.#watched.values()) stop.abort();
  }

  #watch(name: string, live: Live): Watched {
    const known = this.#watched.get(name);
    if (known && isDeepStrictEqual(known.live, live)) return known;
    known?.stop.abort();
    const seconds = new VersionStore(this.#host.home, name).readable(live.version)?.refresh?.seconds;
    const watched = { live, intervalMs: seconds && 1000 * seconds, stop: new AbortController(), dueAt: 0 };
    this.#watched.set(name, watched);
    return watched;
  }

  async #refresh(name: string, watched: Watched, intervalMs: number): Promise<void> {
    const [{ live, stop }, began] = [watched, new Date().toISOString()];
    const { failures = 0, succeededAt, warnings } = this.#states.get(name) ?? {};
    const attempt = new AbortController();
    const giveUp = (): void =>
      attempt.abort(
        new HalfstepError(
          'TIMEOUT',
          `They were not read within ${MOST_MINUTES} minutes. Check their source.`,
        ),
      );
    const timer = setTimeout(giveUp, MOST_MINUTES * 60_000);
    stop.signal.addEventListener('abort', giveUp);
    try {
      stop.signal.throwIfAborted();
      const order = { name, live, fallbackJob: this.#parts.scheduledJob(name) };
      const found = await inJobProcess(this.#host, 'refresh', order, attempt.signal);
      this.#states.set(name, { failures, succeededAt: began, warnings: found });
      for (const warning of found.filter((each) => !warnings?.includes(each)))
        this.#parts.onTrouble(new Error(`In refreshing ${name}: ${warning}`));
      watched.dueAt = performance.now() + intervalMs;
    } catch (error) {
      if (stop.signal.aborted) return;
      const problem = `The items and lists of ${name} were not refreshed, so it keeps the last good ones. ${failureOf(error).message}`;
      this.#states.set(name, { failures: failures + 1, succeededAt, warnings, problem });
      this.#parts.onTrouble(new HalfstepError('REFRESH_FAILED', problem));
      watched.dueAt = performance.now() + Math.min(intervalMs, LONGEST_RETRY_MS);
    } finally {
      clearTimeout(timer);
      stop.signal.removeEventListener('abort', giveUp);
    }
  }
}
