import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { machineCores } from '../../resources/src/index.ts';
import { run, scratchPath } from './processes.mts';

/** Float32 GFLOP/s, with all cores at work at once, since two may share their arithmetic units. */
export async function machinePeak(): Promise<number> {
  const [source, program] = [fileURLToPath(new URL('peak.cc', import.meta.url)), scratchPath('peak')];
  run('c++', ['-O2', '-march=native', '-ffp-contract=fast', source, '-o', program]);
  const runs = await Promise.all(Array.from({ length: machineCores() }, () => promisify(execFile)(program)));
  return runs.reduce((sum, { stdout }) => sum + Number(stdout), 0);
}
