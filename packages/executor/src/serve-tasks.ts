import { parentPort } from 'node:worker_threads';
import type { Block, TaskHandler, TaskInput } from './contracts.ts';
import { describeFailure, type TaskFailure } from './task-failure.ts';

export interface ThreadRequest {
  readonly kind: string;
  readonly input: TaskInput;
}

export type ThreadReply =
  { readonly result: Block; readonly seconds: number } | { readonly failure: TaskFailure };

/** Makes this thread answer a `ThreadPool`. A thread entry calls it once. */
export function serveTasks(handlers: Readonly<Record<string, TaskHandler>>): void {
  const port = parentPort;
  if (!port) throw new Error('serveTasks must run in a worker thread.');
  port.on('message', ({ kind, input }: ThreadRequest) => {
    const start = performance.now();
    try {
      if (!Object.hasOwn(handlers, kind)) throw new Error(`There is no task of kind "${kind}".`);
      const result = handlers[kind](input);
      port.postMessage({ result, seconds: (performance.now() - start) / 1000 } satisfies ThreadReply);
    } catch (error) {
      port.postMessage({ failure: describeFailure(error) } satisfies ThreadReply);
    }
  });
}
