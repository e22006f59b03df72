import type { runDriver } from './driver/driver.ts';
import type { runUi } from './serve.ts';

export type * from './api/index.ts';
export { driverClient, homeClient, type Client } from './client.ts';
export type { Host } from './host.ts';
export { serveOrder } from './jobs/serve-order.ts';
export { hasEnded } from './jobs/summary.ts';
export { serveModel } from './models/model-thread.ts';
export type { ServeOptions } from './serve.ts';

// These are imported lazily, since Fastify and BullMQ take longer to load than most commands take to run.
export const serveAsDriver: typeof runDriver = async (...given) =>
  (await import('./driver/driver.ts')).runDriver(...given);
export const serveAsUi: typeof runUi = async (...given) => (await import('./serve.ts')).runUi(...given);
