import { parentPort } from 'node:worker_threads';
import { collectGarbage } from '@halfstep/resources';
import { describeFailure, type TaskFailure } from '../task-failure.ts';
import { performTask, type Handlers } from './perform-task.ts';
import type { PlacedInput, PlacedResult } from './places.ts';

export interface ThreadRequest {
  readonly kind: string;
  readonly input: PlacedInput;
}

export type ThreadReply = (PlacedResult & { readonly seconds: number }) | { readonly failure: TaskFailure };

/** Asks a thread to collect its garbage, and is its reply too. */
export interface Collection {
  readonly isTight: boolean;
}

/** Makes this thread answer a `ThreadPool`. A thread entry calls it once. */
export function serveTasks(handlers: Handlers): void {
  const port = parentPort;
  if (!port) throw new Error('serveTasks must run in a worker thread.');
  const fail = (error: unknown): void =>
    port.postMessage({ failure: describeFailure(error) } satisfies ThreadReply);
  // A request that cannot be deserialised still needs a reply, or its task would wait for ever.
  port.on('messageerror', fail);
  port.on('message', (request: ThreadRequest | Collection) => {
    if ('isTight' in request) {
      collectGarbage(request.isTight);
      return port.postMessage(request);
    }
    const start = performance.now();
    try {
      const made = performTask(handlers, request.kind, request.input);
      port.postMessage({ ...made, seconds: (performance.now() - start) / 1000 } satisfies ThreadReply);
    } catch (error) {
      fail(error);
    }
  });
}
