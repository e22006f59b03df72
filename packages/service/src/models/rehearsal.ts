import type { ModelRequest, ModelRoute } from './answers.ts';
import type { ModelThread } from './model-thread.ts';

/** A model builds each of its indexes when it is first asked for it. These requests spare real callers the wait. */
export class Rehearsal {
  /** The latest answered request of each kind. */
  readonly #requests = new Map<string, (thread: ModelThread) => Promise<unknown>>();

  note<Name extends ModelRoute>(route: Name, request: ModelRequest<Name>): void {
    if (route === 'recommendMany') return;
    const { by, filter } = request as { by?: string; filter?: unknown };
    this.#requests.set([route, by, filter !== undefined].join(), (thread) => thread.ask(route, request));
  }

  /** It fails only if the model cannot give a user a list. What was asked of another version need not suit this one. */
  async perform(name: string, thread: ModelThread): Promise<void> {
    const [{ user }] = (await thread.ask('findUsers', { name, q: '', n: 1 })).users;
    const asked = { name, user, n: 1, coldUsers: 'error' } as const;
    await thread.ask('recommend', asked);
    const { items } = await thread.ask('history', { name, user, n: 1 });
    await thread
      .ask('foldIn', { ...asked, history: items.map(({ item }) => ({ item })) })
      .catch(() => undefined);
    for (const ask of [...this.#requests.values()]) await ask(thread).catch(() => undefined);
  }
}
