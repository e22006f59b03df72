import { keysOf, quoteValue } from '@halfstep/errors';
import { jobJsonSchema } from '@halfstep/pipeline';
import type { Command } from 'commander';
import { flagOf } from './flags.ts';

/** Commander's complaint about a command's arguments, with a remedy where the cause is plain. */
export function withUsageHint(complaint: string, command: Command): string {
  const hint = swallowedArgumentHint(complaint, command) ?? confHint(complaint, command);
  // Commander's own guess at a similar flag, on the second line, would compete with the hint.
  return hint ? `${complaint.split('\n')[0]}. ${hint}\n` : complaint;
}

function swallowedArgumentHint(complaint: string, command: Command): string | undefined {
  if (!complaint.includes('missing required argument')) return undefined;
  for (const option of command.options) {
    const values: unknown = command.getOptionValue(option.attributeName());
    if (option.variadic && Array.isArray(values) && values.length > 1)
      return `${option.long} takes every word after it, and so took ${quoteValue(values.at(-1))}. Put that before ${option.long}.`;
  }
  return undefined;
}

function confHint(complaint: string, { options, args }: Command): string | undefined {
  const [, flag, attached] = /unknown option '(--[\w.-]+)(?:=(.*))?'/.exec(complaint) ?? [];
  if (!flag || !options.some(({ long }) => long === '--conf')) return undefined;
  const keys = keysOf(jobJsonSchema())
    .map(([key]) => key)
    .filter((key) =>
      [key, key.slice(key.lastIndexOf('.') + 1)].some((name) => flagOf(name) === flagOf(flag.slice(2))),
    );
  if (keys.length === 0) return undefined;
  const given = attached ?? args[args.indexOf(flag) + 1] ?? '';
  const value = /^\w[\w.-]*$/.test(given) && !/password|webhook/.test(flag) ? given : 'VALUE';
  return `A job's keys are set with ${keys.map((key) => `--conf ${key}=${value}`).join(' or ')}`;
}
