import { totalmem } from 'node:os';
import { formatBytes, InputError, quoteValue } from '@halfstep/errors';

export const MB = 2 ** 20;
/** Node, its libraries and one thread take most of this. */
export const LEAST_CAP_BYTES = 256 * MB;
const DEFAULT_SHARE = 0.75;

/** The memory of this machine, or the container's limit where there is one. */
export function machineBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/** The cap in bytes, from bytes or text such as "4g". `name` is what the user called the setting. */
export function resolveMemoryCap(memory: number | string | undefined, name = '--memory'): number {
  if (memory === undefined) return Math.floor(DEFAULT_SHARE * machineBytes());
  const bytes = Math.floor(typeof memory === 'string' ? parseSize(memory, name) : memory);
  const refuse = (problem: string): InputError =>
    new InputError('BAD_SETTING', `${name} is ${formatBytes(bytes)}, and ${problem}`);
  if (!(bytes >= LEAST_CAP_BYTES))
    throw refuse(`halfstep needs at least ${sizeFlag(LEAST_CAP_BYTES)}. Raise it.`);
  if (bytes > machineBytes()) throw refuse(`this machine allows ${formatBytes(machineBytes())}. Lower it.`);
  return bytes;
}

/** A size as `--memory` takes it, rounded up. */
export function sizeFlag(bytes: number): string {
  const megabytes = Math.ceil(bytes / MB);
  return megabytes < 10_000 ? `${megabytes}m` : `${Math.ceil(megabytes / 1024)}g`;
}

function parseSize(text: string, name: string): number {
  const match = /^(\d+(?:\.\d+)?) ?([kmgt])(?:i?b|i)?$/i.exec(text.trim());
  if (match) return Number(match[1]) * 1024 ** (1 + 'kmgt'.indexOf(match[2].toLowerCase()));
  throw new InputError(
    'BAD_SETTING',
    `${name} is ${quoteValue(text)}. Give a size with its unit, such as 512m or 4g.`,
  );
}
