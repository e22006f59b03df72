import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const CLI = fileURLToPath(new URL('../../../../dist/cli.js', import.meta.url));
const PATIENCE_MS = 60_000;
const POLL_MS = 50;

/** The caller's own token, home or cluster must not reach the commands. A forced kernel should. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith('HALFSTEP_') || name === 'HALFSTEP_KERNEL'),
);

/** Runs a command to its end, and gives what it printed. A failure carries its stderr. */
export async function command(folder: string, args: string[]): Promise<string> {
  const options = { cwd: folder, env, timeout: PATIENCE_MS };
  return (await promisify(execFile)(process.execPath, [CLI, ...args], options)).stdout;
}

export async function waitFor<Found>(
  what: string,
  look: () => Promise<Found | undefined | false> | Found | undefined | false,
): Promise<Found> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await delay(POLL_MS)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

/** Keeps a server up for as long as `work` takes, which begins once its output matches `ready`. */
export async function withServer<Result>(
  folder: string,
  [program, ...args]: string[],
  ready: RegExp,
  work: (match: RegExpExecArray) => Promise<Result>,
): Promise<Result> {
  const child = spawn(program, args, { cwd: folder, env, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  try {
    const match = await waitFor(`${program} ${args.join(' ')}`, () => {
      if (child.exitCode !== null) throw new Error(`${program} ${args.join(' ')} ended early:\n${output}`);
      return ready.exec(output) ?? undefined;
    });
    return await work(match);
  } finally {
    child.kill('SIGTERM');
    const force = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS / 6);
    await exited.finally(() => clearTimeout(force));
  }
}

export function commandLine(args: string[]): string[] {
  return [process.execPath, CLI, ...args];
}
