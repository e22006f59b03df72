// Writes the job and command reference pages from the schema and the help. With --check, only compares.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import { format, resolveConfig } from 'prettier';
import { buildProgram } from '../packages/cli/src/program.ts';
import { formsOf, keysOf, type SchemaNode } from '../packages/errors/src/index.ts';
import { jobJsonSchema, tableFields } from '../packages/pipeline/src/index.ts';

const cell = (text: string): string => text.replace(/[|*<]/g, '\\$&');
const table = (names: string[], rows: string[][]): string =>
  [names, names.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');

function typeOf(node: SchemaNode): string {
  const words: Record<string, string> = {
    string: 'text',
    object: 'section',
    array: 'list',
    boolean: 'true or false',
  };
  const forms = formsOf(node).map((form) => {
    const values = form.enum ?? ('const' in form ? [form.const] : undefined);
    return (
      values?.map((value) => `\`${value}\``).join(', ') ??
      (form['x-path'] ? 'path' : (words[form.type ?? ''] ?? form.type))
    );
  });
  return [...new Set(forms)].join(' or ');
}

function keyTable(keys: [string, SchemaNode][]): string {
  const shown = (value: unknown): string =>
    value === undefined || typeof value === 'object' ? '' : `\`${value}\``;
  const rows = keys.map(([key, node]) => [
    `\`${key}\``,
    typeOf(node),
    shown(node.default),
    cell(node.description ?? ''),
  ]);
  return table(['Key', 'Type', 'Default', 'Meaning'], rows);
}

function jobReference(): string {
  const all = keysOf(jobJsonSchema());
  const names = new Set(all.map(([key]) => key));
  const isReading = (key: string): boolean =>
    names.has(key.replace(/\w+$/, 'delimiter')) && key.replace(/.*\./, '') in tableFields;
  const top = all.filter(([key]) => !key.includes('.'));
  const under = (section: string, keep: (key: string) => boolean): [string, SchemaNode][] =>
    all
      .filter(([key]) => key.startsWith(`${section}.`) && keep(key))
      .map(([key, node]) => [key.slice(section.length + 1), node]);
  const sections = top.flatMap(([section]) => {
    const keys = under(section, (key) => !isReading(key));
    return keys.length === 0 ? [] : [`## ${section}`, keyTable(keys)];
  });
  return [
    '# Job reference',
    'Every key of a [job](jobs.md), as `halfstep schema` has it. On the command line a key is a flag in kebab case: `als.regParam` is `--reg-param`.',
    keyTable(top),
    '## Any table',
    '`interactions`, `users`, `items` and `evaluate.test` all take these keys, beside their own.',
    keyTable(under('interactions', isReading)),
    ...sections,
  ].join('\n\n');
}

function commandReference(): string {
  const program = buildProgram(new AbortController().signal);
  const helper = program.createHelp();
  const flagTable = (command: Command): string => {
    const own = helper
      .visibleOptions(command)
      .filter(({ long, helpGroupHeading }) => long !== '--help' && !helpGroupHeading);
    const rows = [
      ...command.registeredArguments.map((argument) => [
        `\`${argument.name()}\``,
        cell(argument.description),
      ]),
      ...own.map((option) => [
        `\`${option.flags.replaceAll('|', '\\|')}\``,
        cell(helper.optionDescription(option)),
      ]),
    ];
    return rows.length === 0 ? '' : table(['Argument', 'Meaning'], rows);
  };
  const describe = (command: Command, name: string): string[] => {
    const keys = helper.visibleOptions(command).filter(({ helpGroupHeading }) => helpGroupHeading);
    return [
      `## ${name}`,
      `${command.description().replace(/^./, (letter) => letter.toUpperCase())}.`,
      flagTable(command),
      keys.length > 0
        ? `[Job keys](job-reference.md) as flags: ${keys.map(({ long }) => `\`${long}\``).join(', ')}.`
        : '',
      ...command.commands.flatMap((inner) => describe(inner, `${name} ${inner.name()}`)),
    ];
  };
  return [
    '# Command reference',
    '`halfstep COMMAND --help` shows the same, with examples. Every command takes these flags.',
    flagTable(program),
    ...program.commands.flatMap((command) => describe(command, command.name())),
  ].join('\n\n');
}

for (const [name, text] of Object.entries({
  'job-reference.md': jobReference(),
  'commands.md': commandReference(),
})) {
  const filepath = fileURLToPath(new URL(`../docs/${name}`, import.meta.url));
  const page = await format(text, { ...(await resolveConfig(filepath)), filepath });
  if (!process.argv.includes('--check')) writeFileSync(filepath, page);
  else if (readFileSync(filepath, 'utf8') !== page) {
    console.error(`docs/${name} is out of date. Run: npm run reference`);
    process.exitCode = 1;
  }
}
