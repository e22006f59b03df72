import { existsSync } from 'node:fs';
import {
  dottedName,
  formsOf,
  InputError,
  nodeAt,
  quoteValue,
  type NameOf,
  type SchemaNode,
} from '@halfstep/errors';
import { checkJob, jobJsonSchema, settingFromText, type Job } from '@halfstep/pipeline';
import { Option, type Command } from 'commander';

/** Tells a path from ids, so that a missing file is an error. A slash is no proof: `owner/repo` is an id. */
const LIKE_A_PATH =
  /^(-?$|[.~]*\/|[\w:+]+:\/\/)|\*|\.(txt|lst|list|csv|tsv|jsonl?|ndjson|parquet|arrow|gz)$/i;

/** Some of a job's keys as flags of one command: `als.regParam` is `--reg-param`. */
export class JobFlags {
  readonly #command: Command;
  readonly #keys: string[] = [];

  constructor(command: Command) {
    this.#command = command;
  }

  /** Adds these keys of a section, or all of them, under a heading of the help. */
  add(heading: string, section: string, names: readonly string[] = namesIn(section)): this {
    for (const name of names) {
      const key = section ? `${section}.${name}` : name;
      for (const option of optionsFor(name, nodeOf(key)))
        this.#command.addOption(option.helpGroup(`${heading}:`));
      this.#keys.push(key);
    }
    return this;
  }

  /** The flags that were given, as the sections of a job. */
  settings(): Record<string, Record<string, unknown> | undefined> {
    const given = this.#command.opts();
    const job: Record<string, Record<string, unknown>> = {};
    for (const key of this.#keys) {
      const [first, second] = key.split('.');
      const value = given[second ?? first];
      if (value === undefined) continue;
      const setting = settingOf(value, nodeOf(key), flagOf(second ?? first));
      Object.assign(job, { [first]: second ? { ...job[first], [second]: setting } : setting });
    }
    return job;
  }

  /** The checked job that reads its interactions from `source`, with the given flags as its settings. */
  jobFor(source: string): Job {
    const settings = this.settings();
    return checkJob({ ...settings, interactions: { ...settings.interactions, source } }, this.nameOf);
  }

  readonly nameOf: NameOf = (path) => {
    const name = dottedName(path);
    const key = this.#keys.find(
      (each) => name === each || name.startsWith(`${each}.`) || name.startsWith(`${each}[`),
    );
    return key ? flagOf(key.split('.').at(-1) as string) : name;
  };
}

export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

function nodeOf(key: string): SchemaNode {
  return nodeAt(jobJsonSchema(), key.split('.')) as SchemaNode;
}

function namesIn(section: string): string[] {
  return Object.keys(formsOf(nodeOf(section))[0].properties ?? {});
}

function optionsFor(name: string, node: SchemaNode): Option[] {
  const forms = formsOf(node);
  const flag = flagOf(name);
  const shownDefault =
    node.default === undefined || node.default === false ? '' : ` (default: ${node.default})`;
  const help = `${node.description}${shownDefault}`;
  if (forms[0].type === 'boolean')
    return [new Option(flag, help), new Option(`--no-${flag.slice(2)}`).hideHelp()];
  if (isIdList(forms)) return [new Option(`${flag} <id,…|path>`, help)];
  if (forms.some((form) => form['x-path'])) return [new Option(`${flag} <path>`, help)];
  if (forms[0].type === 'object') return [new Option(`${flag} <name=value,…>`, help)];
  if (forms[0].type === 'array')
    return [new Option(`${flag} <text>`, `${help}; repeat the flag for each`).argParser(collect)];
  const isNumber = forms.every(({ type }) => type === 'integer' || type === 'number');
  return [new Option(`${flag} <${forms[0].enum?.join('|') ?? (isNumber ? 'number' : 'value')}>`, help)];
}

function isIdList(forms: readonly SchemaNode[]): boolean {
  return forms[0].type === 'array' && forms.some((form) => form['x-path']);
}

function settingOf(value: unknown, node: SchemaNode, flag: string): unknown {
  if (typeof value !== 'string') return value;
  const forms = formsOf(node);
  if (isIdList(forms) && !existsSync(value) && !LIKE_A_PATH.test(value))
    return value.split(',').map((id) => id.trim());
  if (forms.length > 1 || forms[0].type !== 'object') return settingFromText(value, node, (path) => path);
  const entries = value.split(',').map((pair) => {
    const [, name, text] = /^(.*)=([^=]+)$/.exec(pair) ?? [];
    if (name === undefined) throw usageError(`${flag} has ${quoteValue(pair)}, where name=value is needed.`);
    return [name.trim(), settingFromText(text.trim(), { type: 'number' }, (path) => path)];
  });
  return Object.fromEntries(entries);
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

export function usageError(message: string): InputError {
  return new InputError('USAGE', message);
}

/** Makes the parser of a flag that takes a whole number. */
export function wholeNumber(flag: string, least = 1): (text: string) => number {
  return (text) => {
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw usageError(`${flag} is ${quoteValue(text)}, but must be a whole number of at least ${least}.`);
  };
}

/** Returns the one flag of `names` that was given, and throws if there were none or several. */
export function chooseOne<Name extends string>(
  given: Partial<Record<Name, unknown>>,
  names: readonly Name[],
): Name {
  const chosen = names.filter((name) => given[name] !== undefined);
  if (chosen.length === 1) return chosen[0];
  const problem = chosen.length === 0 ? '' : `${chosen.map(flagOf).join(' and ')} cannot be combined. `;
  throw usageError(`${problem}Give one of ${names.map(flagOf).join(', ')}.`);
}

/** Spark's examples write `--implicitPrefs true`, so a switch may be followed by its value. */
export function joinBooleanValues(program: Command, args: readonly string[]): string[] {
  const flags = new Set(program.commands.flatMap(({ options }) => options.map(({ long }) => long)));
  const joined: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const [, name, attached] = /^--([\w-]+)(?:=(true|false))?$/i.exec(args[at]) ?? [];
    const isSwitch = flags.has(`--${name}`) && flags.has(`--no-${name}`);
    const value = isSwitch
      ? (attached ?? (/^(true|false)$/i.test(args[at + 1]) ? args[++at] : 'true'))
      : undefined;
    joined.push(value === undefined ? args[at] : `--${value.toLowerCase() === 'true' ? '' : 'no-'}${name}`);
  }
  return joined;
}
