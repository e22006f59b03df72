// Loaded into halfstep's processes by NODE_OPTIONS. It holds one file system call until the test says how it ends.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';

const folder = process.env.FAULTS_FOLDER;
const real = { ...fs };
const at = (name) => join(folder, name);
const read = (name) => (real.existsSync(at(name)) ? real.readFileSync(at(name), 'utf8') : undefined);
const failure = (code) => Object.assign(new Error(`${code}: injected`), { code });
let matches = 0;

function verdictOn(call, subject) {
  const trap = JSON.parse(read('trap') ?? '{}');
  if (trap.call !== call || !new RegExp(trap.pattern).test(subject) || ++matches !== (trap.nth ?? 1))
    return 'go';
  real.renameSync(at('trap'), at('reached'));
  while (read('verdict') === undefined) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  return read('verdict');
}

function wrap(call, subjectOf) {
  fs[call] = (...given) => {
    const verdict = verdictOn(call, String(subjectOf(...given)));
    if (verdict === 'fail') throw failure('EIO');
    const full = read('full');
    if (full && call !== 'renameSync' && String(given[0]).startsWith(full) && given[1].length > 0)
      throw failure('ENOSPC');
    real[call](...given);
    if (verdict === 'lose reply') throw failure('EIO');
  };
}

if (isMainThread) {
  real.appendFileSync(at('pids'), `${process.pid}\n`);
  wrap('renameSync', (_, to) => to);
  wrap('writeFileSync', (_, text) => text);
  wrap('appendFileSync', () => '');
  syncBuiltinESMExports();
}
