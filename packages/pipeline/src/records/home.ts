import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { explainFileError, InputError, quoteValue } from '@halfstep/errors';
import { defaultHome } from '@halfstep/resources';
import { jobName } from '../job/job-schema.ts';

/** The folder of run records, checkpoints, unfinished searches and model versions. */
export class Home {
  readonly folder: string;

  constructor(folder: string = defaultHome()) {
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

  get models(): string {
    return join(this.folder, 'models');
  }

  get locks(): string {
    return join(this.folder, 'locks');
  }

  run(id: string): string {
    if (isRunId(id)) return join(this.runs, id);
    throw new InputError(
      'BAD_RUN_ID',
      `${quoteValue(id)} is not a run's id. Ids look like 20240331-030000-1a2b3c.`,
    );
  }
}

export function isRunId(id: string): boolean {
  return /^[A-Za-z0-9][\w-]{0,63}$/.test(id);
}

/** Refuses a job's name that would be unsafe as part of a path. */
export function checkName(name: string): string {
  const { error } = jobName.safeParse(name);
  if (error) throw new InputError('BAD_NAME', `The name ${quoteValue(name)} ${error.issues[0].message}.`);
  return name;
}

/** The sorted names in a folder, or none if it has not been made yet. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return [];
    throw explainFileError(error, `list ${folder}`);
  }
}

/** Ids sort by the time they were made, in UTC. */
export function newRunId(now: Date = new Date()): string {
  const time = now.toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '-');
  return `${time}-${randomBytes(3).toString('hex')}`;
}
