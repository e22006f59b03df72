import { InputError, quoteValue } from '@halfstep/errors';
import { VersionStore } from '@halfstep/pipeline';
import type { OutputOf } from '../api/routes.ts';
import type { Host } from '../host.ts';
import { limitsOf } from '../limits.ts';
import type { ModelRequest, ModelRoute } from './answers.ts';
import { ModelThread } from './model-thread.ts';

/** Serves the live version of each requested model. An old version answers until the new one has loaded. */
export class LiveModels {
  readonly #host: Host;
  readonly #serving = new Map<string, ModelThread>();
  readonly #loading = new Map<string, Promise<ModelThread>>();
  /** For each model, the version that failed to load, so that it is not tried again on every refresh. */
  readonly #broken = new Map<string, string>();

  constructor(host: Host) {
    this.#host = host;
  }

  async ask<Name extends ModelRoute>(route: Name, request: ModelRequest<Name>): Promise<OutputOf<Name>> {
    const thread = this.#serving.get(request.name) ?? (await this.#load(request.name));
    return thread.ask(route, request);
  }

  /** Resolves once every model in memory is its live version, or has failed to become so. */
  async refresh(onTrouble: (error: unknown) => void): Promise<void> {
    for (const name of this.#serving.keys()) {
      await this.#loading.get(name)?.catch(() => undefined);
      let wanted: string | undefined;
      try {
        wanted = new VersionStore(this.#host.home, name).pointer.history.at(-1);
        if (wanted === undefined) {
          this.#serving.get(name)?.retire();
          this.#serving.delete(name);
        } else if (wanted !== this.#serving.get(name)?.version && wanted !== this.#broken.get(name))
          await this.#load(name);
      } catch (error) {
        if (wanted !== undefined) this.#broken.set(name, wanted);
        onTrouble(error);
      }
    }
  }

  #load(name: string): Promise<ModelThread> {
    const loading = this.#loading.get(name) ?? this.#open(name).finally(() => this.#loading.delete(name));
    this.#loading.set(name, loading);
    return loading;
  }

  async #open(name: string): Promise<ModelThread> {
    const store = new VersionStore(this.#host.home, name);
    const version = store.pointer.history.at(-1);
    if (version === undefined)
      throw new InputError(
        'UNKNOWN_MODEL',
        `The model ${quoteValue(name)} has no live version. Run a job with that name.`,
      );
    const forget = (): void => void (this.#serving.get(name) === thread && this.#serving.delete(name));
    const thread = new ModelThread(
      this.#host.jobEntry,
      { folder: store.modelFolder(version), version, limits: limitsOf(this.#host) },
      forget,
    );
    try {
      // A model builds its indexes on its first request, so make one now and spare real callers the wait.
      const [{ user }] = (await thread.ask('findUsers', { name, q: '', n: 1 })).users;
      await thread.ask('recommend', { name, user, n: 1, includeSeen: false, coldUsers: 'error' });
    } catch (error) {
      thread.retire();
      throw error;
    }
    this.#serving.get(name)?.retire();
    this.#serving.set(name, thread);
    this.#broken.delete(name);
    return thread;
  }
}
