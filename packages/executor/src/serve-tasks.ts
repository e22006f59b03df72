import { parentPort } from 'node:worker_threads';
import type { TaskHandler } from './contracts.ts';
import { packBlock, unpackInput, type PackedBlock, type PackedInput } from './packed-columns.ts';
import { describeFailure, type TaskFailure } from './task-failure.ts';

export interface ThreadRequest {
  readonly kind: string;
  readonly input: PackedInput;
}

export type ThreadReply =
  { readonly result: PackedBlock; readonly seconds: number } | { readonly failure: TaskFailure };

/** Makes this thread answer a `ThreadPool`. A thread entry calls it once. */
export function serveTasks(handlers: Readonly<Record<string, TaskHandler>>): void {
  const port = parentPort;
  if (!port) throw new Error('serveTasks must run in a worker thread.');
  const fail = (error: unknown): void =>
    port.postMessage({ failure: describeFailure(error) } satisfies ThreadReply);
  // A request that cannot be deserialised still needs a reply, or its task would wait for ever.
  port.on('messageerror', fail);
  port.on('message', ({ kind, input }: ThreadRequest) => {
    const start = performance.now();
    try {
      if (!Object.hasOwn(handlers, kind)) throw new Error(`There is no task of kind "${kind}".`);
      const result = packBlock(handlers[kind](unpackInput(input)));
      port.postMessage({ result, seconds: (performance.now() - start) / 1000 } satisfies ThreadReply);
    } catch (error) {
      fail(error);
    }
  });
}
