import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BIN } from './surface.ts';

export interface Started {
  readonly child: ChildProcess;
  readonly output: { stdout: string; stderr: string };
  /** The exit code, or null if a signal ended it. */
  readonly ended: Promise<number | null>;
}

type Variables = Readonly<Record<string, string>>;

/** This only bounds a hang. */
const PATIENCE_MS = 60_000;
const POLL_MS = 25;

/** A scratch folder in which the build's processes run, untouched by the caller's own halfstep settings. */
export class Sandbox {
  readonly folder: string = realpathSync(mkdtempSync(join(tmpdir(), 'halfstep-surface-')));
  readonly #started: Started[] = [];

  spawn(program: string, args: readonly string[], variables: Variables = {}): Started {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('HALFSTEP_'));
    const env = { ...Object.fromEntries(inherited), HALFSTEP_MASTER: 'local[1]', ...variables };
    const child = spawn(program, args, {
      cwd: this.folder,
      env,
      stdio: ['ignore', 'pipe', 'pipe'],
      timeout: 2 * PATIENCE_MS,
      killSignal: 'SIGKILL',
    });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
    child.on('error', ({ message }) => (output.stderr += message));
    const started = {
      child,
      output,
      ended: new Promise<number | null>((resolve) => child.on('close', resolve)),
    };
    this.#started.push(started);
    return started;
  }

  /** Starts `halfstep` with the words of `line`. */
  start(line: string, variables?: Variables): Started {
    return this.spawn(process.execPath, [BIN, ...line.split(' ')], variables);
  }

  run(line: string, variables?: Variables): Promise<string> {
    return stdoutOf(this.start(line, variables));
  }

  async close(): Promise<void> {
    for (const { child } of this.#started) child.kill('SIGKILL');
    await Promise.all(this.#started.map(({ ended }) => ended));
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

export async function stdoutOf({ child, output, ended }: Started): Promise<string> {
  const code = await ended;
  if (code === 0) return output.stdout;
  throw new Error(`${child.spawnargs.slice(2).join(' ')} exited with ${code}: ${output.stderr.trim()}`);
}

export async function until<T>(what: string, check: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline;) {
    const found = await check();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

/** Waits until a process prints a match of `pattern`, and fails at once if it ends first. */
export function printed({ child, output }: Started, pattern: RegExp): Promise<string> {
  return until(String(pattern), () => {
    const found = pattern.exec(output.stdout)?.[0];
    if (found !== undefined || child.exitCode === null) return found;
    throw new Error(`${child.spawnargs.join(' ')} ended early: ${output.stderr}${output.stdout}`);
  });
}
