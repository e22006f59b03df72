import { parentPort, Worker, workerData } from 'node:worker_threads';
import { HalfstepError, messageOf } from '@halfstep/errors';
import { failureOf, Home, loadLive, VersionStore, type Live } from '@halfstep/pipeline';
import { withLimits, type Limits } from '@halfstep/resources';
import type { OutputOf } from '../api/routes.ts';
import { unwrap, type Outcome } from '../jobs/job-process.ts';
import { answersOf, type ModelRequest, type ModelRoute } from './answers.ts';

const MAX_WAITING = 2000;
/** The thread is asked to end, since one that is terminated would leave its scratch files behind. */
const RETIRE = 'retire';

interface Start {
  readonly name: string;
  readonly live: Live;
  readonly limits: Required<Limits>;
}

interface Listeners {
  readonly onDeath: () => void;
  readonly onWarning: (message: string) => void;
}

/** One version, on a thread of its own, so that neither loading it nor ranking with it holds up other requests. */
export class ModelThread {
  readonly live: Live;
  readonly #worker: Worker;
  readonly #waiting = new Map<number, (outcome: Outcome) => void>();
  #tickets = 0;
  #isRetired = false;

  constructor(entry: string, start: Start, { onDeath, onWarning }: Listeners) {
    this.live = start.live;
    this.#worker = new Worker(entry, { workerData: start })
      .on('message', (message: string | [number, Outcome]) =>
        typeof message === 'string' ? onWarning(message) : this.#settle(...message),
      )
      .on('error', (error) => {
        onDeath();
        const failure = failureOf(new HalfstepError('DIED', `The model's thread died: ${messageOf(error)}`));
        for (const ticket of this.#waiting.keys()) this.#settle(ticket, { failure });
      });
  }

  async ask<Name extends ModelRoute>(name: Name, request: ModelRequest<Name>): Promise<OutputOf<Name>> {
    if (this.#waiting.size >= MAX_WAITING)
      throw new HalfstepError('TOO_BUSY', `${MAX_WAITING} requests wait for this model. Try again shortly.`);
    const ticket = this.#tickets++;
    this.#worker.postMessage([ticket, name, request]);
    return unwrap(
      await new Promise<Outcome>((resolve) => this.#waiting.set(ticket, resolve)),
    ) as OutputOf<Name>;
  }

  /** Ends the thread once it has answered all that it was asked. */
  retire(): void {
    this.#isRetired = true;
    if (this.#waiting.size === 0) this.#worker.postMessage(RETIRE);
  }

  #settle(ticket: number, outcome: Outcome): void {
    this.#waiting.get(ticket)?.(outcome);
    this.#waiting.delete(ticket);
    if (this.#isRetired) this.retire();
  }
}

/** The main function of the thread that a `ModelThread` starts. */
export function serveModel(): void {
  const start = workerData as Start;
  // In a thread, this exit ends only the thread.
  void withLimits(start.limits, () => new Promise<void>((retire) => answerRequests(start, retire))).then(() =>
    process.exit(),
  );
}

function answerRequests({ name: job, live, limits }: Start, retire: () => void): void {
  const store = new VersionStore(new Home(limits.home), job);
  const onWarning = (warning: string): void => parentPort?.postMessage(warning);
  let loaded: Promise<ReturnType<typeof answersOf>> | undefined;
  parentPort?.on('message', (message: typeof RETIRE | [number, ModelRoute, never]) => {
    if (message === RETIRE) return retire();
    const [ticket, name, request] = message;
    loaded ??= loadLive(store, live, { onWarning }).then((model) => answersOf(model, live.version));
    void loaded
      .then(async (answers): Promise<Outcome> => ({ result: await answers[name](request) }))
      .catch((error: unknown): Outcome => ({ failure: failureOf(error) }))
      .then((outcome) => parentPort?.postMessage([ticket, outcome]));
  });
}
