import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Threads and the command line run from dist/, which must match the sources under test. */
export function setup() {
  execFileSync(process.execPath, [fileURLToPath(new URL('build.mjs', import.meta.url))], {
    stdio: 'inherit',
  });
}
