import { createHash, randomBytes } from 'node:crypto';
import { hostname } from 'node:os';

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);

/** A new name for a temporary file, from which others can tell whether its owner has died. */
export function ownedName(): string {
  return `${HOST}-${process.pid}-${randomBytes(4).toString('hex')}`;
}

/** `changedAt` is the file's time in epoch milliseconds. Another host's processes cannot be seen from here. */
export function hasDeadOwner(name: string, changedAt: number): boolean {
  const [host, pid] = name.split('-');
  if (host !== HOST) return false;
  // A container gives every run the same process id.
  if (Number(pid) === process.pid) return changedAt < Date.now() - 1000 * (process.uptime() + 1);
  try {
    return !process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'EPERM';
  }
}
