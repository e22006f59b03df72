import { counted, InputError, messageOf, quoteValue } from '@halfstep/errors';
import { VersionStore } from '@halfstep/pipeline';
import type { OutputOf } from '../api/routes.ts';
import type { ServingState } from '../api/serving.ts';
import type { Host } from '../host.ts';
import { limitsOf } from '../limits.ts';
import type { ModelRequest, ModelRoute } from './answers.ts';
import { ModelThread } from './model-thread.ts';

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 30_000;

interface FailedLoad {
  readonly version: string;
  readonly reason: string;
  readonly attempts: number;
  /** By `performance.now`, which a change of the clock does not move. */
  readonly retryAt: number;
}

/** The wait doubles, as each try costs a thread and may read a large model. */
export function retryDelayMs(attempts: number): number {
  return Math.min(FIRST_RETRY_MS * 2 ** (attempts - 1), LONGEST_RETRY_MS);
}

/** Serves the live version of each requested model. An old version answers until the new one has loaded. */
export class LiveModels {
  readonly #host: Host;
  readonly #serving = new Map<string, ModelThread>();
  readonly #loading = new Map<string, Promise<ModelThread>>();
  readonly #failed = new Map<string, FailedLoad>();

  constructor(host: Host) {
    this.#host = host;
  }

  async ask<Name extends ModelRoute>(route: Name, request: ModelRequest<Name>): Promise<OutputOf<Name>> {
    const thread = this.#serving.get(request.name) ?? (await this.#load(request.name));
    return thread.ask(route, request);
  }

  /** Undefined for a model that nobody has asked for, as its first request loads the live version. */
  stateOf(name: string, live: string | undefined): ServingState | undefined {
    const [version, failed] = [this.#serving.get(name)?.version, this.#failed.get(name)];
    if (version !== undefined && version === live) return { state: 'current', version };
    const answers = `The API ${version === undefined ? 'cannot answer' : `still answers from ${version}`}`;
    if (failed && failed.version === live) {
      const { reason, attempts, retryAt } = failed;
      return {
        state: 'failed',
        version,
        message: `${answers}, as the live version ${live} failed to load (${counted(attempts, 'attempt')} so far). It is tried again until it loads, or another version is made live. ${reason}`,
        attempts,
        retryAt: new Date(Date.now() + Math.max(retryAt - performance.now(), 0)).toISOString(),
      };
    }
    if (version === undefined) return undefined;
    if (live === undefined)
      return { state: 'failed', version, message: `${answers}, though the home names no live version.` };
    return { state: 'loading', version, message: `${answers}, while the live version ${live} loads.` };
  }

  /** Resolves once every model that was asked for is its live version, has failed to load, or waits for a retry. */
  async refresh(onTrouble: (error: unknown) => void): Promise<void> {
    const names = new Set([...this.#serving.keys(), ...this.#failed.keys()]);
    await Promise.all([...names].map((name) => this.#follow(name).catch(onTrouble)));
  }

  async #follow(name: string): Promise<void> {
    await this.#loading.get(name)?.catch(() => undefined);
    const [live, failed] = [this.#liveVersion(name), this.#failed.get(name)];
    if (failed?.version !== live) this.#failed.delete(name);
    else if (failed && performance.now() < failed.retryAt) return;
    if (live === undefined) {
      this.#serving.get(name)?.retire();
      this.#serving.delete(name);
    } else if (live !== this.#serving.get(name)?.version) await this.#load(name);
  }

  #liveVersion(name: string): string | undefined {
    return new VersionStore(this.#host.home, name).pointer.history.at(-1);
  }

  #load(name: string): Promise<ModelThread> {
    const loading = this.#loading.get(name) ?? this.#swap(name).finally(() => this.#loading.delete(name));
    this.#loading.set(name, loading);
    return loading;
  }

  async #swap(name: string): Promise<ModelThread> {
    const version = this.#liveVersion(name);
    if (version === undefined)
      throw new InputError(
        'UNKNOWN_MODEL',
        `The model ${quoteValue(name)} has no live version. Run a job with that name.`,
      );
    try {
      const thread = await this.#open(name, version);
      this.#serving.get(name)?.retire();
      this.#serving.set(name, thread);
      this.#failed.delete(name);
      return thread;
    } catch (error) {
      const earlier = this.#failed.get(name);
      const attempts = earlier?.version === version ? earlier.attempts + 1 : 1;
      const retryAt = performance.now() + retryDelayMs(attempts);
      this.#failed.set(name, { version, reason: messageOf(error), attempts, retryAt });
      throw error;
    }
  }

  async #open(name: string, version: string): Promise<ModelThread> {
    const folder = new VersionStore(this.#host.home, name).modelFolder(version);
    const forget = (): void => void (this.#serving.get(name) === thread && this.#serving.delete(name));
    const thread = new ModelThread(
      this.#host.jobEntry,
      { folder, version, limits: limitsOf(this.#host) },
      forget,
    );
    try {
      // A model builds its indexes on its first request, so make one now and spare real callers the wait.
      const [{ user }] = (await thread.ask('findUsers', { name, q: '', n: 1 })).users;
      await thread.ask('recommend', { name, user, n: 1, includeSeen: false, coldUsers: 'error' });
      return thread;
    } catch (error) {
      thread.retire();
      throw error;
    }
  }
}
