import type { z } from 'zod';
import { InputError } from './errors.ts';
import { formsOf, keysOf, nodeAt, toJsonSchema, type SchemaNode } from './json-schema.ts';
import { closestName, describeValue, quoteValue, redactPasswords } from './wording.ts';

export type Path = readonly PropertyKey[];

/** Names a setting as its author wrote it, such as `job.yaml, line 7: als.rank` or `--rank`. */
export type NameOf = (path: Path) => string;

export interface Problem {
  readonly path: Path;
  /** The rest of the sentence that starts with the setting's name. */
  readonly text: string;
}

const MAX_PROBLEMS_SHOWN = 10;
/** YAML reads `rank:3` as one word. */
const UNSPACED_KEY = /^([\w.]+):(?!\/\/)\S/;
const KINDS: Readonly<Record<string, string>> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'a section of keys and values',
  record: 'a section of keys and values',
};

export function dottedName(path: Path): string {
  const name = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  return name.replace(/^\./, '') || 'the job';
}

/** The one check of what users give, whether in a job file, as flags or as arguments. */
export function checkSettings<Schema extends z.ZodType>(
  schema: Schema,
  settings: unknown,
  nameOf: NameOf = dottedName,
  code?: string,
): z.output<Schema> {
  const checked = schema.safeParse(settings, { reportInput: true });
  if (checked.success) return checked.data;
  throw settingsError(problemsIn(checked.error, schema), nameOf, code);
}

export function settingsError(
  problems: readonly Problem[],
  nameOf: NameOf,
  code = 'BAD_SETTING',
): InputError {
  const lines = problems.slice(0, MAX_PROBLEMS_SHOWN).map(({ path, text }) => `${nameOf(path)} ${text}`);
  if (problems.length > lines.length) lines.push(`And ${problems.length - lines.length} more.`);
  return new InputError(code, redactPasswords(lines.join('\n')));
}

export function problemsIn({ issues }: z.ZodError, schema: z.ZodType): Problem[] {
  const root = toJsonSchema(schema);
  const unknown = issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => {
          // What follows the colon is a value, and may be a password.
          const name = UNSPACED_KEY.exec(key)?.[1];
          const text = name
            ? `needs ${spaceAfter(name)}`
            : `is not a setting. ${suggestKey(root, issue.path, key)}`;
          return { path: [...issue.path, name ?? key], text };
        })
      : [],
  );
  const wrong = issues
    .filter(({ code }) => code !== 'unrecognized_keys')
    .map((issue) => ({ path: issue.path, text: describe(issue) }));
  // A misspelt key is the likely cause of a missing one, so it comes first.
  return [...unknown, ...wrong];
}

function suggestKey(root: SchemaNode, section: Path, key: string): string {
  const siblings = formsOf(nodeAt(root, section)).flatMap(({ properties = {} }) => Object.keys(properties));
  const everywhere = keysOf(root).map(([name]) => name);
  const misplaced = everywhere.find((name) => `.${name}`.toLowerCase().endsWith(`.${key.toLowerCase()}`));
  const near = closestName(key, siblings);
  const isSpeltAlike = near?.toLowerCase() === key.toLowerCase().replace(/[-_]/g, '');
  if (misplaced && !isSpeltAlike) {
    const steps = misplaced.split('.');
    const home = steps.length > 1 ? `under ${steps.slice(0, -1).join('.')}` : 'at the top';
    return `Did you mean ${steps.at(-1)}, ${home}?`;
  }
  return near ? `Did you mean ${near}?` : `The keys here are ${siblings.join(', ')}.`;
}

function spaceAfter(key: string): string {
  return `a space after the colon, as in "${key}: …".`;
}

function describe(issue: z.core.$ZodIssue): string {
  if (issue.input === undefined) return 'is missing, and is required.';
  if (issue.code === 'custom' && issue.message.endsWith('.')) return `is wrong. ${issue.message}`;
  const unspaced = typeof issue.input === 'string' && UNSPACED_KEY.exec(issue.input)?.[1];
  if (unspaced && issue.code === 'invalid_type' && ['object', 'record'].includes(issue.expected))
    return `must be ${KINDS.object}. Put ${spaceAfter(unspaced)}`;
  const isSecret = /password|token|secret|webhook/i.test(String(issue.path.at(-1)));
  return `is ${isSecret ? 'given' : describeValue(issue.input, issue.path.length > 0 ? 'a section' : undefined)}, but ${ruleOf(issue)}`;
}

function ruleOf(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${KINDS[issue.expected] ?? issue.expected}.`;
    case 'invalid_value': {
      const near = closestName(String(issue.input), issue.values.map(String));
      return `must be one of ${issue.values.map(quoteValue).join(', ')}.${near ? ` Did you mean ${near}?` : ''}`;
    }
    case 'too_small':
      if (issue.origin === 'string' || issue.origin === 'array') return 'must not be empty.';
      return `must be ${issue.inclusive ? 'at least' : 'above'} ${issue.minimum}.`;
    case 'too_big':
      if (issue.origin === 'array') return `may have at most ${issue.maximum} entries.`;
      return `must be ${issue.inclusive ? 'at most' : 'below'} ${issue.maximum}.`;
    default:
      return issue.message.startsWith('must') ? `${issue.message}.` : `is not allowed (${issue.message}).`;
  }
}
