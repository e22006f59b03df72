import { readFile, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, parse, resolve } from 'node:path';
import {
  checkSettings,
  dottedName,
  explainFileError,
  formatBytes,
  formsOf,
  InputError,
  nodeAt,
  quoteValue,
  redactValue,
  type NameOf,
  type Path,
} from '@halfstep/errors';
import { claimStream } from '@halfstep/tables';
import { checkJob } from './check-job.ts';
import { jobJsonSchema, jobSchema, type Job } from './job-schema.ts';
import { expand, hideBraces, readSettingsText, settingFromText, type TextContext } from './job-text.ts';

export const MAX_JOB_BYTES = 2 ** 20;

/** A job as it was handed in. It still has its `${NAME}`s, so it can be kept without their values. */
export interface JobText {
  readonly text: string;
  /** Names the text in messages. */
  readonly file: string;
  /** The file's absolute path, if it was read from one. */
  readonly path?: string;
  /** Where its relative paths start. */
  readonly folder: string;
  /** `key=value` settings that replace the text's own, and where their relative paths start. */
  readonly conf?: readonly string[];
  readonly confFolder?: string;
}

export interface ParseOptions {
  /** What `${NAME}` reads; this process's environment by default. */
  readonly env?: TextContext['env'];
  /** Told of each local path that the job names, made absolute. It may throw to refuse one. */
  readonly onPath?: (path: string) => void;
  /** Keys of the one section that is read which are passed over, so that their variables need not be set. */
  readonly without?: readonly string[];
}

export async function readJobText(file: string, conf: readonly string[] = []): Promise<JobText> {
  try {
    const found = await stat(file);
    const { size } = found;
    if (!found.isFile()) claimStream(file);
    if (size > MAX_JOB_BYTES) {
      throw new InputError(
        'BAD_JOB_FILE',
        `${file} has ${formatBytes(size)}, and a job file may have ${formatBytes(MAX_JOB_BYTES)}. If it holds ratings, use halfstep train.`,
      );
    }
    const text = decode(await readFile(file), file);
    return {
      text,
      file,
      path: resolve(file),
      folder: dirname(resolve(file)),
      conf,
      confFolder: process.cwd(),
    };
  } catch (error) {
    throw explainFileError(error, `read the job file ${file}`);
  }
}

/** The name of a job that gives itself none. */
export function jobNameOfFile(file: string): string {
  return (
    parse(file)
      .name.replace(/[^\w.-]+/g, '-')
      .replace(/^[._-]+/, '')
      .slice(0, 64) || 'job'
  );
}

export async function parseJob(given: JobText, options: ParseOptions = {}): Promise<Job> {
  const { settings, nameOf } = await readSettings(given, options);
  return checkJob(settings, nameOf);
}

/** One key of a job. Mistakes and unset variables under its other keys do not matter. */
export async function parseJobKey<Key extends keyof Job>(
  given: JobText,
  key: Key,
  options: ParseOptions = {},
): Promise<Job[Key]> {
  const conf = given.conf?.filter((setting) => {
    const [top, below] = setting.split('=')[0].split('.');
    return top === key && !options.without?.includes(below);
  });
  const { settings, nameOf } = await readSettings({ ...given, conf }, options, key);
  return checkSettings(jobSchema.shape[key], settings[key], (path) => nameOf([key, ...path])) as Job[Key];
}

async function readSettings(
  given: JobText,
  { env = process.env, onPath, without }: ParseOptions,
  only?: string,
): Promise<{ settings: Record<string, unknown>; nameOf: NameOf }> {
  const { text, file, folder, conf = [], confFolder = folder } = given;
  const places = new Map<string, string>();
  const contextOf = (start: string, placeOf: TextContext['placeOf']): TextContext => ({
    env,
    only,
    without,
    placeOf,
    onSetting: (path, place) => places.set(dottedName(path), place),
    resolvePath(path) {
      if (/^[a-z][\w+:]+:\/\//i.test(path)) return path;
      const absolute = path.startsWith('~/') ? join(homedir(), path.slice(2)) : resolve(start, path);
      onPath?.(absolute);
      return absolute;
    },
  });
  const context = contextOf(folder, (line) => `${file}, line ${line}`);
  const settings = await readSettingsText(text, { node: jobJsonSchema(), path: [] }, context);
  if (!isSection(settings)) {
    throw new InputError(
      'BAD_JOB_FILE',
      `${file} is not a job. A job is YAML or JSON with at least the key interactions.`,
    );
  }
  for (const setting of conf)
    await applyConf(
      settings,
      setting,
      contextOf(confFolder, () => '--conf'),
    );

  const placeOf = (path: Path): string =>
    path.length === 0 ? file : (places.get(dottedName(path)) ?? placeOf(path.slice(0, -1)));
  return { settings, nameOf: (path) => `${placeOf(path)}: ${dottedName(path)}` };
}

async function applyConf(
  settings: Record<string, unknown>,
  setting: string,
  context: TextContext,
): Promise<void> {
  const [, key, text] = /^([\w$][\w.$ -]*)=(.*)$/s.exec(setting) ?? [];
  if (key === undefined || key.includes('__proto__')) {
    const shown = quoteValue(redactValue(setting));
    throw new InputError('BAD_SETTING', `--conf ${shown} must be key=value, as in --conf als.rank=100.`);
  }
  const steps = key.split('.');
  // The keys of a search space hold dots of their own.
  const path = /^tune\.(grid|random)\../.test(key) ? [...steps.slice(0, 2), steps.slice(2).join('.')] : steps;
  const node = nodeAt(jobJsonSchema(), path);
  let section = settings;
  for (const [depth, step] of path.slice(0, -1).entries()) {
    if (!Object.hasOwn(section, step)) context.onSetting(path.slice(0, depth + 1), '--conf');
    section = section[step] = longForm(step, Object.hasOwn(section, step) ? section[step] : undefined);
  }
  context.onSetting(path, '--conf');
  const name = path[path.length - 1];
  const isOnlyText = formsOf(node).every(({ type }) => type === 'string') && node !== undefined;
  if (text === 'null') Reflect.deleteProperty(section, name);
  else if (/^[[{]/.test(text) && !isOnlyText)
    section[name] = await readSettingsText(text, { node, path }, context);
  else
    section[name] = settingFromText(
      expand(hideBraces(text), context.env, `--conf ${key}`),
      node,
      context.resolvePath,
    );
}

const SHORT_KEYS: Readonly<Record<string, string>> = { similar: 'to', fallback: 'to', factors: 'items' };

/** A section to add a key to: a short form is spelt out first. */
function longForm(key: string, value: unknown): Record<string, unknown> {
  if (key === 'similar' && Array.isArray(value))
    throw new InputError(
      'BAD_SETTING',
      "--conf cannot set one key of publish.similar, as it is a list. Give the whole list, as in --conf 'publish.similar=[{to: similar.csv}]'.",
    );
  if (isSection(value)) return value;
  if (typeof value !== 'string') return {};
  return value === 'auto' ? { auto: true } : { [SHORT_KEYS[key] ?? 'source']: value };
}

function isSection(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function decode(bytes: Buffer, file: string): string {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || second === 0;
  const isBig = (first === 0xfe && second === 0xff) || first === 0;
  try {
    const encoding = isBig ? 'utf-16be' : isLittle ? 'utf-16le' : 'utf-8';
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    throw new InputError('BAD_JOB_FILE', `${file} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  }
}
