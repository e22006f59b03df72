import { randomBytes } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError, quoteValue } from '@halfstep/errors';

/** The folder of run records, checkpoints, unfinished searches and model versions. */
export class Home {
  readonly folder: string;

  constructor(folder: string = process.env.HALFSTEP_HOME || '.halfstep') {
    this.folder = resolve(folder);
  }

  get runs(): string {
    return join(this.folder, 'runs');
  }

  get checkpoints(): string {
    return join(this.folder, 'checkpoints');
  }

  get searches(): string {
    return join(this.folder, 'searches');
  }

  run(id: string): string {
    if (/^[A-Za-z0-9][\w-]{0,63}$/.test(id)) return join(this.runs, id);
    throw new InputError(
      'BAD_RUN_ID',
      `${quoteValue(id)} is not a run's id. Ids look like 20240331-030000-1a2b3c.`,
    );
  }
}

/** Ids sort by the time they were made, in UTC. */
export function newRunId(now: Date = new Date()): string {
  const time = now.toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  return `${time}-${randomBytes(3).toString('hex')}`;
}

/** A reader sees the old contents or the new. */
export function writeJsonFile(path: string, value: unknown): void {
  const staged = `${path}.${randomBytes(4).toString('hex')}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(staged, `${JSON.stringify(value, null, 2)}\n`);
    renameSync(staged, path);
  } finally {
    rmSync(staged, { force: true });
  }
}
