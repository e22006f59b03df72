import {
  childOf,
  dottedName,
  formsOf,
  InputError,
  quoteValue,
  redactPasswords,
  type Path,
  type SchemaNode,
} from '@halfstep/errors';
import type * as Yaml from 'yaml';

export interface TextContext {
  /** Names a line of the text in messages. */
  readonly placeOf: (line: number) => string;
  readonly env: Readonly<Record<string, string | undefined>>;
  readonly resolvePath: (path: string) => string;
  /** Told where each setting stood. */
  readonly onSetting: (path: Path, place: string) => void;
  /** The one key at the top of the job to read; the others are passed over. */
  readonly only?: string;
  /** Keys just under the top one that are passed over too. */
  readonly without?: readonly string[];
}

const MAX_DEPTH = 12;
/** Aliases can make a short text stand for a huge one. */
const MAX_VALUES = 200_000;

// YAML would take the braces of ${NAME} for its own, so they stand in as these private characters meanwhile.
const [OPEN, CLOSE] = ['\uE000', '\uE001'];
const VARIABLE = /(\$?)\$\uE000(\w+)(?::-([^\uE001]*))?\uE001/g;

/**
 * Reads YAML or JSON as the schema at `node` wants it. A plain value that the schema takes as text keeps its
 * spelling, so the id 007 and the password 1e3 arrive whole.
 */
export async function readSettingsText(
  text: string,
  start: { readonly node: SchemaNode | undefined; readonly path: Path },
  context: TextContext,
): Promise<unknown> {
  const yaml = await import('yaml');
  const lineCounter = new yaml.LineCounter();
  const document = yaml.parseDocument(hideBraces(text), { lineCounter, prettyErrors: false });
  const placeAt = (offset = 0): string => context.placeOf(lineCounter.linePos(offset).line);
  const refuse = (offset: number | undefined, problem: string): InputError =>
    new InputError('BAD_JOB_FILE', redactPasswords(`${placeAt(offset)}: ${problem}`));
  const [error] = [...document.errors, ...document.warnings];
  if (error) throw refuse(error.pos[0], `not valid YAML or JSON. ${explainSyntax(error)}`);

  let valueCount = 0;
  function read(given: unknown, node: SchemaNode | undefined, path: Path): unknown {
    const offset = (given as Yaml.Node | null)?.range?.[0];
    if (path.length > MAX_DEPTH || ++valueCount > MAX_VALUES)
      throw refuse(
        offset,
        `a job may nest ${MAX_DEPTH} deep and hold ${MAX_VALUES} values. Put long lists in files.`,
      );
    const value = yaml.isAlias(given) ? given.resolve(document) : given;
    if (value === undefined)
      throw refuse(offset, 'this alias has no anchor. Put quotes around text that starts with *.');
    if (yaml.isMap(value)) {
      const only = path.length === 0 ? context.only : undefined;
      const without: readonly unknown[] = (path.length === 1 && context.without) || [];
      const wanted = value.items.filter(({ key }) => {
        const name = yaml.isScalar(key) ? key.value : undefined;
        return (only === undefined || name === only) && !without.includes(name);
      });
      const entries = wanted.map(({ key, value: child }) => {
        const keyOffset = (key as Yaml.Node | null)?.range?.[0];
        if (!yaml.isScalar(key)) throw refuse(keyOffset, 'a key must be plain text.');
        const name = key.source ?? String(key.value);
        context.onSetting([...path, name], placeAt(keyOffset));
        return [name, read(child, childOf(node, name), [...path, name])];
      });
      return Object.fromEntries(entries);
    }
    if (yaml.isSeq(value)) {
      return value.items.map((item, index) => {
        context.onSetting([...path, index], placeAt((item as Yaml.Node | null)?.range?.[0]));
        return read(item, childOf(node, index), [...path, index]);
      });
    }
    const scalar = value as Yaml.Scalar | null;
    // A section's name with nothing under it asks for its defaults.
    if ((scalar?.value ?? null) === null) return formsOf(node)[0]?.properties ? {} : null;
    const place = `${placeAt(offset)}: ${dottedName(path)}`;
    const spelling = String(scalar?.source);
    const expanded = expand(spelling, context.env, place);
    const isQuoted = scalar?.type !== 'PLAIN' && expanded === spelling;
    return settingFromText(expanded, node, context.resolvePath, isQuoted);
  }
  return read(document.contents, start.node, start.path);
}

/** A value from a flag, a variable or a plain YAML scalar, as the type that its setting takes. */
export function settingFromText(
  text: string,
  node: SchemaNode | undefined,
  resolvePath: (path: string) => string,
  isQuoted = false,
): unknown {
  const forms = formsOf(node);
  const takes = (...types: string[]): boolean =>
    forms.some(({ type }) => type !== undefined && types.includes(type));
  const number = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : undefined;
  if (takes('string')) {
    if (forms.some((form) => form.const === text)) return text;
    if (forms.some((form) => form['x-path'])) return text === '' ? text : resolvePath(text);
    const isExact = Number.isSafeInteger(number) && String(number) === text;
    return takes('integer', 'number') && isExact && !isQuoted ? number : text;
  }
  const isUntyped = forms.every(({ type }) => type === undefined);
  if (isUntyped && isQuoted) return text;
  if (/^(true|false)$/i.test(text) || (takes('boolean') && /^(yes|no|on|off)$/i.test(text)))
    return /^(true|yes|on)$/i.test(text);
  return number ?? text;
}

export function hideBraces(text: string): string {
  return text.replace(/\$\{(\w+(?::-[^}\n]*)?)\}/g, (_, inside: string) => `$${OPEN}${inside}${CLOSE}`);
}

/** Fills in `${NAME}` and `${NAME:-default}`, whose braces are hidden. `$${NAME}` stays as `${NAME}`. */
export function expand(text: string, env: TextContext['env'], place: string): string {
  return text.replace(VARIABLE, (whole, escape: string, name: string, fallback: string | undefined) => {
    if (escape) return whole.slice(1).replace(OPEN, '{').replace(CLOSE, '}');
    const given = Object.hasOwn(env, name) ? env[name] : undefined;
    const value = fallback === undefined ? given : given || fallback;
    if (value !== undefined) return value;
    throw new InputError(
      'UNSET_VARIABLE',
      `${place} reads the environment variable ${quoteValue(name)}, which is not set. Set it, or give a default as in \${${name}:-value}.`,
    );
  });
}

function explainSyntax({ code, message }: Yaml.YAMLError): string {
  if (code === 'TAB_AS_INDENT') return 'Indent with spaces, not tabs.';
  if (code === 'DUPLICATE_KEY') return 'This key is given twice. Keep one.';
  if (code === 'BAD_DQ_ESCAPE')
    return 'A backslash in double quotes starts an escape. Use single quotes, or /.';
  // The parser's words may repeat the text, which may be a password.
  return `${message.split(/: |"/)[0].trim()}. Check the indentation, and put quotes around text with : # * ! or &.`;
}
