import { InputError, quoteValue } from '@halfstep/errors';
import { collectRows, recommendForUsers, Recommender, VersionStore, type Home } from '@halfstep/pipeline';

export interface LiveModel {
  readonly version: string;
  readonly model: Recommender;
}

/** The live version of each model that has been asked for. The old one answers until the new one is ready. */
export class LiveModels {
  readonly #home: Home;
  readonly #serving = new Map<string, LiveModel>();
  readonly #loading = new Map<string, Promise<LiveModel>>();
  /** By name, the version that would not load, which is not tried at every look. */
  readonly #broken = new Map<string, string>();

  constructor(home: Home) {
    this.#home = home;
  }

  async get(name: string): Promise<LiveModel> {
    return this.#serving.get(name) ?? this.#load(name);
  }

  /** Resolves once every model in memory is its live version, or has failed to become so. */
  async refresh(onTrouble: (error: unknown) => void): Promise<void> {
    for (const name of this.#serving.keys()) {
      await this.#loading.get(name)?.catch(() => undefined);
      let wanted: string | undefined;
      try {
        wanted = new VersionStore(this.#home, name).pointer.history.at(-1);
        if (wanted === undefined) this.#serving.delete(name);
        else if (wanted !== this.#serving.get(name)?.version && wanted !== this.#broken.get(name))
          await this.#load(name);
      } catch (error) {
        if (wanted !== undefined) this.#broken.set(name, wanted);
        onTrouble(error);
      }
    }
  }

  #load(name: string): Promise<LiveModel> {
    const loading = this.#loading.get(name) ?? this.#read(name).finally(() => this.#loading.delete(name));
    this.#loading.set(name, loading);
    return loading;
  }

  async #read(name: string): Promise<LiveModel> {
    const store = new VersionStore(this.#home, name);
    const version = store.pointer.history.at(-1);
    if (version === undefined)
      throw new InputError(
        'UNKNOWN_MODEL',
        `The model ${quoteValue(name)} has no live version. Run a job with that name.`,
      );
    const model = await Recommender.load(store.modelFolder(version));
    // A model builds its indexes for its first list, which no caller should wait for.
    await collectRows(recommendForUsers(model, [model.users.ids.id(0)], { n: 1 }));
    this.#serving.set(name, { version, model });
    this.#broken.delete(name);
    return { version, model };
  }
}
