import { createReadStream, createWriteStream, fstatSync, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { explainFileError, InputError } from '@halfstep/errors';
import { explainScratchError } from '@halfstep/resources';
import type { Workspace } from '../../workspace.ts';

const copies = new WeakMap<Workspace, Map<string, Promise<string>>>();
const drained = new Set<string>();

export function isStdin(source: string): boolean {
  return source === '-' || source === '/dev/stdin';
}

/** Whether this is an inherited stream, such as stdin, which only this process can read, and only once. */
export function isOwnStream(source: string): boolean {
  return isStdin(source) || /^\/(dev|proc\/self)\/fd\//.test(source);
}

/** Call before reading a source to its end. A second reader of a pipe would take it for an empty file. */
export function claimStream(source: string): void {
  if (!isOwnStream(source)) return;
  const identity = identityOf(source);
  if (drained.has(identity) || (isStdin(source) && process.stdin.readableDidRead)) {
    throw new InputError(
      'UNSUPPORTED_SOURCE',
      `${isStdin(source) ? 'Standard input' : source} was already read for something else, and a pipe can be read only once. Save the data to a file, and name that.`,
    );
  }
  drained.add(identity);
}

/** The path of a file with all that a stream held. A workspace makes one copy, however often it is asked. */
export function copyOfStream(workspace: Workspace, source: string): Promise<string> {
  const known = copies.get(workspace) ?? new Map<string, Promise<string>>();
  const identity = identityOf(source);
  const copy = known.get(identity) ?? saveStream(workspace, source);
  copies.set(workspace, known.set(identity, copy));
  return copy;
}

async function saveStream(workspace: Workspace, source: string): Promise<string> {
  claimStream(source);
  const path = workspace.scratchFile('piped');
  const stream = isStdin(source) ? process.stdin : createReadStream(source);
  await pipeline(stream, createWriteStream(path), { signal: workspace.signal }).catch((error: unknown) => {
    workspace.signal?.throwIfAborted();
    if ((error as NodeJS.ErrnoException).syscall === 'write')
      throw explainScratchError(error, workspace.scratchFolder);
    throw explainFileError(error, `copy ${source} to ${workspace.scratchFolder}`);
  });
  return path;
}

/** One stream has many names, such as `-` and `/dev/fd/0`. */
function identityOf(source: string): string {
  const { dev, ino } = isStdin(source) ? fstatSync(0, { bigint: true }) : statSync(source, { bigint: true });
  return `${dev}:${ino}`;
}
