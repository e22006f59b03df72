import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { appendFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { run } from '../harness/processes.mts';

const PATIENCE_SECONDS = 45;

/** A process on a host. What it prints is also added to the host's log. */
export class Program {
  stdout = '';
  stderr = '';
  running = true;
  wasKilled = false;
  readonly exited: Promise<number | null>;
  readonly #child: ChildProcessWithoutNullStreams;

  constructor(child: ChildProcessWithoutNullStreams, log?: string) {
    this.#child = child;
    for (const stream of ['stdout', 'stderr'] as const)
      child[stream].setEncoding('utf8').on('data', (text: string) => {
        this[stream] += text;
        if (log) appendFileSync(log, text);
      });
    this.exited = new Promise((resolve) => child.once('close', resolve));
    void this.exited.then(() => (this.running = false));
  }

  get pid(): number {
    return this.#child.pid as number;
  }

  signal(name: NodeJS.Signals): void {
    this.#child.kill(name);
  }

  async kill(): Promise<void> {
    this.wasKilled = true;
    this.signal('SIGKILL');
    await this.exited;
  }

  /** Answers each line of its stdout with an empty line, once `handle` has dealt with it. */
  async answerLines(handle: (line: string) => Promise<void>): Promise<void> {
    // It may be killed before it has its answer.
    this.#child.stdin.on('error', () => undefined);
    for await (const line of createInterface({ input: this.#child.stdout })) {
      await handle(line);
      this.#child.stdin.write('\n');
    }
  }

  endInput(): void {
    this.#child.stdin.end();
  }

  /** Whether it has printed the text yet. It rejects if the program has failed. */
  async says(text: string): Promise<boolean> {
    if (!this.running) await this.succeeds();
    return this.stdout.includes(text) || this.stderr.includes(text);
  }

  /** Resolves to its stdout. */
  async succeeds(): Promise<string> {
    const code = await this.exited;
    if (code === 0) return this.stdout;
    const said = (this.stderr || this.stdout).slice(-4000);
    throw new Error(`${this.#child.spawnargs.join(' ')} ended with ${code ?? 'a signal'}:\n${said}`);
  }
}

/** A network namespace with one link, which stands for a machine. */
export class Host {
  readonly name: string;
  readonly namespace: string;
  readonly address: string;
  /** Where its programs run. */
  readonly folder: string;
  readonly log: string;

  constructor(name: string, namespace: string, address: string, parent: string) {
    [this.name, this.namespace, this.address] = [name, namespace, address];
    this.folder = join(parent, name);
    this.log = join(parent, `${name}.log`);
    mkdirSync(this.folder, { recursive: true });
  }

  start(command: readonly string[], env: NodeJS.ProcessEnv = {}): Program {
    return new Program(this.#spawn(command, env), this.log);
  }

  /** Resolves to what a short command prints, whether or not it succeeds. */
  async ask(command: readonly string[]): Promise<string> {
    const program = new Program(this.#spawn(command, {}));
    await program.exited;
    return (program.stdout + program.stderr).trim();
  }

  pids(): number[] {
    return run('ip', ['netns', 'pids', this.namespace]).stdout.split('\n').filter(Boolean).map(Number);
  }

  /** The bytes that have crossed its link. */
  traffic(): { sent: number; received: number } {
    const [{ stats64 }] = JSON.parse(
      run('ip', ['-n', this.namespace, '-s', '-j', 'link', 'show', 'eth0']).stdout,
    );
    return { sent: stats64.tx.bytes, received: stats64.rx.bytes };
  }

  #spawn(command: readonly string[], env: NodeJS.ProcessEnv): ChildProcessWithoutNullStreams {
    // `ip` replaces itself with the command, so the child's id is the command's own.
    return spawn('ip', ['netns', 'exec', this.namespace, ...command], {
      cwd: this.folder,
      env: { ...process.env, ...env },
    });
  }
}

export async function waitUntil(
  what: string,
  holds: () => boolean | Promise<boolean>,
  seconds = PATIENCE_SECONDS,
): Promise<void> {
  const deadline = performance.now() + 1000 * seconds;
  while (!(await holds())) {
    if (performance.now() > deadline) throw new Error(`Waited ${seconds} s in vain until ${what}.`);
    await sleep(100);
  }
}
