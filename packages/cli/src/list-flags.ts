import { counted, HalfstepError, InputError } from '@halfstep/errors';
import { readIdList } from '@halfstep/interactions';
import { filterFromPairs, maxPerFromPairs, type ListOptions } from '@halfstep/serving';
import {
  checkDestination,
  checkSinksSpare,
  destinationName,
  publish,
  Workspace,
  type NamedInputs,
  type ResultTable,
  type Side,
} from '@halfstep/tables';
import type { Command } from 'commander';
import type { Context } from './context.ts';
import { collect, wholeNumber } from './flags.ts';

export interface OutFlags {
  readonly out?: string;
  readonly escapeFormulas: boolean;
}

export interface ListFlags extends OutFlags {
  readonly top: number;
  readonly allow?: string;
  readonly block?: string;
  readonly filter?: string[];
  readonly maxPer?: string[];
}

export function addOutFlags(command: Command): Command {
  return command
    .option('--out <sink>', 'write to a .csv, .parquet or .jsonl file, a mysql:// table or redis://')
    .option('--no-escape-formulas', 'in CSV, leave text that a spreadsheet would run as it is');
}

export function addListFlags(command: Command): Command {
  return addOutFlags(
    command
      .option('-n, --top <count>', 'the length of each list', wholeNumber('-n'), 10)
      .option('--allow <file>', 'return only these: a file of ids or names, one a line')
      .option('--block <file>', 'never return these')
      .option(
        '--filter <column=value>',
        'only items with this value in the items table; repeat it for more',
        collect,
      )
      .option('--max-per <column=count>', 'at most so many items of one value in a list', collect),
  );
}

/** Fails before any work if `--out` cannot be written, or would harm one of `inputs`. */
export async function checkOut({ out }: OutFlags, inputs: NamedInputs, { signal }: Context): Promise<void> {
  if (out === undefined) return;
  await checkSinksSpare([out], inputs);
  await checkDestination(out, { signal });
}

/** `side` says whether the lists hold users or items, and so which of them --allow and --block name. */
export async function listOptionsOf(
  flags: ListFlags & { readonly items?: string },
  side: Side,
  context: Context,
): Promise<ListOptions> {
  const { top, allow, block, items } = flags;
  await checkOut(flags, { '--allow': allow, '--block': block, '--items': items }, context);
  const [filter, maxPer] = [
    filterFromPairs('--filter', flags.filter ?? []),
    maxPerFromPairs('--max-per', flags.maxPer ?? []),
  ];
  const options = { n: top, filter, maxPer, onWarning: context.warn };
  if (allow === undefined && block === undefined) return options;
  // Both lists are read in one workspace, since they may name the same pipe, which can be read only once.
  return Workspace.use({ signal: context.signal }, async (workspace) => {
    const idsIn = async (flag: string, file: string | undefined): Promise<string[] | undefined> => {
      if (file === undefined) return undefined;
      return readIdList(workspace, file, { side }).catch((error: unknown) => {
        if (!(error instanceof InputError) || error.code !== 'NOT_FOUND') throw error;
        const message = `${error.message} ${flag} takes a file of ids or names, one a line.`;
        throw new InputError(error.code, message, { cause: error });
      });
    };
    return { ...options, allow: await idsIn('--allow', allow), block: await idsIn('--block', block) };
  });
}

export async function deliver(
  table: ResultTable,
  { out, escapeFormulas }: OutFlags,
  context: Context,
): Promise<void> {
  if (out === undefined) return context.output.table(table, { escapeFormulas });
  const [{ rows, destination }] = await publish(table, [out], {
    escapeFormulas,
    signal: context.signal,
    onWarning: context.warn,
  }).catch((error: unknown) => {
    if (error !== context.signal.reason || !(error instanceof HalfstepError)) throw error;
    throw new HalfstepError(error.code, `${error.message} ${destinationName(out)} was not changed.`, {
      cause: error,
    });
  });
  context.note(`Wrote ${counted(rows, 'row')} to ${destination}`);
}
