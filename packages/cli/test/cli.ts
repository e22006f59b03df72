import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect } from 'vitest';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const BIN = join(ROOT, 'bin/halfstep.js');

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** A folder of its own for a test file, and the built command line running in it. */
export function useCli() {
  const folder = mkdtempSync(join(tmpdir(), 'halfstep-cli-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  function start(args: string[], env: Record<string, string> = {}, command = [process.execPath, BIN]) {
    const child = spawn(command[0], [...command.slice(1), ...args], {
      cwd: folder,
      env: { ...process.env, HALFSTEP_MASTER: '', HALFSTEP_HOME: '', HALFSTEP_MEMORY: '', ...env },
    });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'] as const)
      child[name].setEncoding('utf8').on('data', (text: string) => (output[name] += text));
    const ended = new Promise<Outcome>((resolve) =>
      child.on('close', (code) => resolve({ code, ...output })),
    );
    /** Resolves once stderr matches, and fails if the command ends first. */
    const said = (pattern: RegExp) =>
      new Promise<void>((resolve, reject) => {
        const check = () => pattern.test(output.stderr) && resolve();
        child.stderr.on('data', check);
        check();
        void ended.then(({ stderr }) => reject(new Error(`Ended without saying ${pattern}:\n${stderr}`)));
      });
    return { child, output, ended, said };
  }

  const run = (...args: string[]) => start(args).ended;

  async function succeed(...args: string[]) {
    const outcome = await run(...args);
    expect(outcome.code, outcome.stderr).toBe(0);
    return outcome;
  }

  const json = async (...args: string[]) => JSON.parse((await succeed(...args, '--format', 'json')).stdout);
  return { folder, path: (name: string) => join(folder, name), start, run, succeed, json };
}
