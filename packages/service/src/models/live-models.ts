import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { counted, InputError, messageOf, quoteValue } from '@halfstep/errors';
import { liveOf, refreshedFolder, VersionStore, type Live } from '@halfstep/pipeline';
import { refreshStamp } from '@halfstep/serving';
import type { OutputOf } from '../api/routes.ts';
import type { ServingState } from '../api/serving.ts';
import type { Host } from '../host.ts';
import { limitsOf } from '../limits.ts';
import type { ModelRequest, ModelRoute } from './answers.ts';
import { ModelThread } from './model-thread.ts';
import { Refresher, type RefresherParts } from './refresher.ts';
import { Rehearsal } from './rehearsal.ts';

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 30_000;
/** A version waits so long for its first refresh, so that what sold out during its run does not come back. */
const FIRST_REFRESH_MS = 20_000;

interface FailedLoad {
  readonly version: string;
  readonly edition: string;
  readonly reason: string;
  readonly attempts: number;
  /** By `performance.now`, which a change of the clock does not move. */
  readonly retryAt: number;
}

/** The wait doubles, as each try costs a thread and may read a large model. */
export function retryDelayMs(attempts: number): number {
  return Math.min(FIRST_RETRY_MS * 2 ** (attempts - 1), LONGEST_RETRY_MS);
}

/** Serves the live version of each requested model. What was loaded before answers until its successor has loaded. */
export class LiveModels {
  readonly #host: Host;
  readonly #onTrouble: (error: unknown) => void;
  readonly #refresher: Refresher;
  readonly #serving = new Map<string, { readonly thread: ModelThread; readonly edition: string }>();
  readonly #loading = new Map<string, Promise<ModelThread>>();
  readonly #failed = new Map<string, FailedLoad>();
  readonly #rehearsals = new Map<string, Rehearsal>();

  constructor(host: Host, parts: RefresherParts) {
    this.#host = host;
    this.#onTrouble = parts.onTrouble;
    this.#refresher = new Refresher(host, parts);
  }

  async ask<Name extends ModelRoute>(route: Name, request: ModelRequest<Name>): Promise<OutputOf<Name>> {
    const thread = this.#serving.get(request.name)?.thread ?? (await this.#load(request.name));
    const answer = await thread.ask(route, request);
    this.#rehearsals.get(request.name)?.note(route, request);
    return answer;
  }

  /** Undefined for a model that nobody has asked for, as its first request loads the live version. */
  stateOf(name: string, live: string | undefined): ServingState | undefined {
    const state = this.#versionState(name, live);
    return state && { ...state, refresh: this.#refresher.stateOf(name) };
  }

  close(): void {
    this.#refresher.close();
  }

  #versionState(name: string, live: string | undefined): ServingState | undefined {
    const [version, failed] = [this.#serving.get(name)?.thread.live.version, this.#failed.get(name)];
    if (version !== undefined && version === live && failed?.version !== live)
      return { state: 'current', version };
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
  async followAll(): Promise<void> {
    const names = new Set([...this.#serving.keys(), ...this.#failed.keys()]);
    await Promise.all([...names].map((name) => this.#follow(name).catch(this.#onTrouble)));
  }

  async #follow(name: string): Promise<void> {
    await this.#loading.get(name)?.catch(() => undefined);
    const store = new VersionStore(this.#host.home, name);
    const [live, failed] = [liveOf(store), this.#failed.get(name)];
    if (live) void this.#refresher.tend(name, live);
    const edition = live && editionOf(store, live);
    if (failed?.edition !== edition) this.#failed.delete(name);
    else if (failed && performance.now() < failed.retryAt) return;
    if (live === undefined) {
      this.#serving.get(name)?.thread.retire();
      this.#serving.delete(name);
    } else if (edition !== this.#serving.get(name)?.edition) await this.#load(name);
  }

  #load(name: string): Promise<ModelThread> {
    const loading = this.#loading.get(name) ?? this.#swap(name).finally(() => this.#loading.delete(name));
    this.#loading.set(name, loading);
    return loading;
  }

  async #swap(name: string): Promise<ModelThread> {
    const store = new VersionStore(this.#host.home, name);
    const live = liveOf(store);
    if (live === undefined)
      throw new InputError(
        'UNKNOWN_MODEL',
        `The model ${quoteValue(name)} has no live version. Run a job with that name.`,
      );
    if (!isDeepStrictEqual(live, this.#serving.get(name)?.thread.live))
      await Promise.race([
        this.#refresher.tend(name, live),
        delay(FIRST_REFRESH_MS, undefined, { ref: false }),
      ]);
    const edition = editionOf(store, live);
    try {
      const thread = await this.#open(name, live);
      this.#serving.get(name)?.thread.retire();
      this.#serving.set(name, { thread, edition });
      this.#failed.delete(name);
      return thread;
    } catch (error) {
      const earlier = this.#failed.get(name);
      const attempts = earlier?.edition === edition ? earlier.attempts + 1 : 1;
      const retryAt = performance.now() + retryDelayMs(attempts);
      this.#failed.set(name, { version: live.version, edition, reason: messageOf(error), attempts, retryAt });
      throw error;
    }
  }

  async #open(name: string, live: Live): Promise<ModelThread> {
    const thread: ModelThread = new ModelThread(
      this.#host.jobEntry,
      { name, live, limits: limitsOf(this.#host) },
      {
        onDeath: () => void (this.#serving.get(name)?.thread === thread && this.#serving.delete(name)),
        onWarning: (message) => this.#onTrouble(new Error(message)),
      },
    );
    const rehearsal = this.#rehearsals.get(name) ?? new Rehearsal();
    this.#rehearsals.set(name, rehearsal);
    try {
      await rehearsal.perform(name, thread);
      return thread;
    } catch (error) {
      thread.retire();
      throw error;
    }
  }
}

/** Changes with the version, with the lists that it was made live with, and with each refresh that changed anything. */
function editionOf(store: VersionStore, live: Live): string {
  return [live.version, live.lists, refreshStamp(refreshedFolder(store, live))].join();
}
