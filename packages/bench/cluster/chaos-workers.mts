import { join } from 'node:path';
import { ROOT } from '../harness/processes.mts';
import { waitUntil, type Host, type Program } from './host.mts';

const COMMAND = [process.execPath, join(ROOT, 'bin/halfstep.js'), 'worker', '--cores', '1', '--memory', '1g'];

/** The worker of one host, through all its restarts. */
export class Worker {
  readonly host: Host;
  readonly #env: NodeJS.ProcessEnv;
  /** Undefined from when it is stopped until it is revived. */
  program: Program | undefined;

  constructor(host: Host, env: NodeJS.ProcessEnv) {
    [this.host, this.#env] = [host, env];
  }

  stop(signal: 'SIGKILL' | 'SIGTERM'): void {
    this.program?.signal(signal);
    this.program = undefined;
  }

  /** Starts it if it was stopped, and rejects if it has ended unasked. */
  async revive(): Promise<void> {
    const program = (this.program ??= this.host.start(COMMAND, this.#env));
    await waitUntil(`${this.host.name} has joined`, () => program.says('Joined the cluster'));
    if (!program.running) throw new Error(`The worker on ${this.host.name} ended unasked.`);
  }
}
