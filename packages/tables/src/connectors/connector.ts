import { InputError } from '@halfstep/errors';
import type { ReadOptions, SourceTable } from '../source-table.ts';
import type { Workspace } from '../workspace.ts';
import type { Sink } from '../write/sink.ts';
import type { MysqlOptions } from './mysql/options.ts';

/** An address that a command reads, with the setting that names it and its options. */
export interface Input extends MysqlOptions {
  readonly setting: string;
  readonly source: string;
}

/** Reads and writes one kind of address: files, MySQL or Redis. */
export interface Connector {
  readonly scheme: RegExp;
  /** Absent for a connector that can only write. */
  open?(workspace: Workspace, address: string, options: ReadOptions): Promise<SourceTable>;
  sink(address: string): Sink;
  /** Refuses a destination that would replace one of these inputs, which are all of this connector. */
  checkSpares?(destination: string, inputs: readonly Input[]): Promise<void> | void;
  /** The files and sockets of this machine that a server's address names. */
  localPaths?(address: string): string[];
}

export function overwriteError(destination: string, reason: string): InputError {
  return new InputError(
    'OVERWRITES_INPUT',
    `Will not write to ${destination}: ${reason}. Choose another place.`,
  );
}
