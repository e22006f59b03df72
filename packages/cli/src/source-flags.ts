import { columnFields, fileFields, mysqlFields } from '@halfstep/pipeline';
import type { Command } from 'commander';
import { JobFlags } from './flags.ts';

export const SOURCE_HELP = 'a file (CSV, TSV, Parquet, Arrow, JSON Lines), glob, folder or mysql:// URL';

/** The flags that say how to read a source of interactions. An account and its password belong in the URL. */
export function sourceFlags(
  command: Command,
  columns: readonly string[] = Object.keys(columnFields),
): JobFlags {
  return new JobFlags(command)
    .add('Columns', 'interactions', columns)
    .add('Reading', 'interactions', [...Object.keys(fileFields), ...Object.keys(mysqlFields)]);
}
