import { serveAsWorker } from '../src/index.ts';

await serveAsWorker(
  {
    master: process.env.HALFSTEP_MASTER!,
    cores: 1,
    memory: '300m',
    threadEntry: new URL('./thread-entry.js', import.meta.url),
    kernel: 'test',
    version: '1.0.0',
  },
  new AbortController().signal,
);
