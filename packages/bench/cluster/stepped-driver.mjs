// Runs a job with the built library. It prints each event and then waits for a line, so that a fault can strike just
// there, although most stages of a small job last only milliseconds.
import { readSync } from 'node:fs';
import { submit } from '../../../dist/index.js';

const { job, ...options } = JSON.parse(process.argv[2]);
await submit(job, {
  ...options,
  onWarning: () => undefined,
  onProgress(event) {
    console.log(JSON.stringify(event));
    readSync(0, new Uint8Array(1));
  },
});
