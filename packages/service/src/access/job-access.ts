import { lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import {
  explainFileError,
  formsOf,
  InputError,
  nodeAt,
  quoteValue,
  redactValue,
  type SchemaNode,
} from '@halfstep/errors';
import { jobJsonSchema, parseJob, parseJobKey, type Home, type Job, type JobText } from '@halfstep/pipeline';
import { isServerUrl } from '@halfstep/storage';
import { connectorFor, findFiles, Workspace } from '@halfstep/tables';

/** All that a job sent over HTTP may reach on the driver's machine. */
export interface Access {
  readonly folders: readonly string[];
  readonly variables: readonly string[];
}

/** The values of these job keys are opened as files even when they look like URLs. */
const NEVER_A_URL = /^(ssl\w+|warmStart)$/;

export function allowedFolder(given: string): string {
  try {
    return realpathSync(`${given}${sep}`);
  } catch (error) {
    throw explainFileError(error, `open the allowed folder ${given}`);
  }
}

/** Parses a job, and refuses files and variables outside `access`. With no `access`, the job is trusted. */
export async function parseWithin(text: JobText, access: Access | undefined, home: Home): Promise<Job> {
  if (!access) return parseJob(text);
  const job = await parseJob(text, { env: allowedVariables(access) });
  const paths = [...pathsIn(job, jobJsonSchema(), []), ...searchedPaths(job)];
  for (const path of paths) checkPath(path, access, home);
  // A folder or a glob may hold links that lead elsewhere.
  const standsForMany = (path: string): boolean =>
    statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? /[*?[]/.test(path);
  for (const path of paths.filter(standsForMany)) {
    for (const file of await Workspace.use({}, (workspace) => findFiles(workspace, path)))
      checkPath(file.path, access, home);
  }
  return job;
}

/** The job's webhook, if that one key can be read, whatever is wrong with the rest. */
export function webhookWithin(text: JobText, access: Access | undefined): Promise<string | undefined> {
  return parseJobKey(text, 'webhook', { env: access && allowedVariables(access) }).catch(() => undefined);
}

/** Refuses other variables even if they have a default, as a rollback rereads the job with no such limit. */
function allowedVariables({ variables }: Access): NodeJS.ProcessEnv {
  return new Proxy(
    { ...process.env },
    {
      getOwnPropertyDescriptor(env, name) {
        if (variables.includes(String(name))) return Reflect.getOwnPropertyDescriptor(env, name);
        throw new InputError(
          'NOT_ALLOWED',
          `A job sent over HTTP may not read the environment variable ${quoteValue(name)}. Start the driver with --allow-env for it.`,
        );
      },
    },
  );
}

/** Yields every local path in a job. It follows the schema, so any new key marked as a path is covered. */
function* pathsIn(
  value: unknown,
  node: SchemaNode | undefined,
  keys: readonly PropertyKey[],
): Generator<string> {
  if (typeof value === 'object' && value !== null) {
    for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value))
      yield* pathsIn(child, nodeAt(node ?? {}, [key]), [...keys, key]);
    return;
  }
  const forms = formsOf(node);
  if (
    typeof value !== 'string' ||
    !forms.some((form) => form['x-path']) ||
    forms.some((form) => form.const === value)
  )
    return;
  if (isServerUrl(value) && !NEVER_A_URL.test(String(keys.at(-1))))
    yield* connectorFor(value).localPaths?.(value) ?? [];
  else yield value;
}

function* searchedPaths({ tune }: Job): Generator<string> {
  for (const [key, values] of [tune?.grid, tune?.random].flatMap((space) => Object.entries(space ?? {}))) {
    const keys = key.split('.');
    for (const value of Array.isArray(values) ? values : [])
      yield* pathsIn(value, nodeAt(jobJsonSchema(), keys), keys);
  }
}

function checkPath(path: string, { folders }: Access, home: Home): void {
  if (folders.length === 0)
    throw new InputError(
      'NOT_ALLOWED',
      'This job names a file, but the driver allows jobs sent over HTTP no folder. Start it with --allow-folder; relative paths then start there.',
    );
  // Refuses "..", which after a symbolic link can lead anywhere, and "\", which globs read as "/".
  const real = /(^|\/)\.\.(\/|$)|\\/.test(path) ? undefined : realPathOf(resolve(path));
  const isIn = (folder: string | undefined): boolean =>
    real !== undefined && folder !== undefined && join(real, sep).startsWith(join(folder, sep));
  if (folders.some(isIn) && !isIn(realPathOf(home.folder))) return;
  throw new InputError(
    'NOT_ALLOWED',
    `A job sent over HTTP may not reach ${redactValue(path)}. It must lie, with its links followed, in a folder that the driver was given with --allow-folder, and outside the driver's home.`,
  );
}

/** Where a path leads, whether or not its end exists yet. Undefined for a broken link, which could lead anywhere. */
function realPathOf(path: string): string | undefined {
  try {
    if (lstatSync(path, { throwIfNoEntry: false })) return realpathSync(path);
  } catch {
    return undefined;
  }
  const parent = realPathOf(dirname(path));
  return parent && join(parent, basename(path));
}
