import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { ROOT, scratchPath } from '../harness/processes.mts';
import { agent } from './load.mts';

export const HOME = scratchPath('home');
/** HALFSTEP_ROOT names another build, to measure it in the same way. */
const BIN = join(process.env.HALFSTEP_ROOT ?? ROOT, 'bin/halfstep.js');
const children: ChildProcess[] = [];

export async function command(...args: string[]): Promise<string> {
  return (await promisify(execFile)(process.execPath, [BIN, ...args, '--home', HOME])).stdout;
}

export function startNode(...args: string[]): ChildProcess {
  children.push(spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
  return children[children.length - 1];
}

export function start(...args: string[]): ChildProcess {
  return startNode(BIN, ...args, '--home', HOME, '--quiet');
}

/** Starts `halfstep ui` or `halfstep driver`. */
export async function serve(...args: string[]): Promise<{ url: string; pid: number }> {
  const { stdout, pid = 0 } = start(...args, '--port', '0');
  const [line] = await once(stdout as NodeJS.ReadableStream, 'data');
  return { url: /http:\S+/.exec(String(line))?.[0] ?? '', pid };
}

export async function call<Answer>(url: string, init?: RequestInit): Promise<Answer> {
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(await response.text());
  return response.json() as Answer;
}

export async function stopAll(): Promise<void> {
  await Promise.all(children.map((child) => child.kill() && once(child, 'exit')));
  agent.destroy();
}
