import type { Session } from '@halfstep/executor';
import { Home, openModel } from '@halfstep/pipeline';
import { withSession } from '@halfstep/sdk/master';
import type { ServedModel } from '@halfstep/serving';
import type { Command } from 'commander';
import { Output, type Format } from './output.ts';
import { printable } from './text/table.ts';

export type AddCommand = (program: Command, context: Context) => void;

export interface GlobalFlags {
  readonly master?: string;
  readonly home?: string;
  readonly memory?: string;
  readonly format?: Format;
  readonly quiet?: boolean;
}

/** What every command shares: the parsed global flags, and the means to write results and messages. */
export class Context {
  /** Aborted by the first SIGINT or SIGTERM. */
  readonly signal: AbortSignal;
  readonly #program: Command;

  constructor(program: Command, signal: AbortSignal) {
    this.#program = program;
    this.signal = signal;
  }

  get flags(): GlobalFlags {
    return this.#program.opts();
  }

  get home(): Home {
    return new Home(this.flags.home);
  }

  get output(): Output {
    return new Output(this.flags.format ?? (process.stdout.isTTY ? 'table' : 'csv'), this.signal);
  }

  readonly note = (message: string): void => {
    if (!this.flags.quiet) process.stderr.write(`${printable(message)}\n`);
  };

  readonly warn = (message: string): void => {
    process.stderr.write(`warning: ${printable(message)}\n`);
  };

  openModel(folderOrName: string): Promise<ServedModel> {
    return openModel(this.home, folderOrName, { onWarning: this.warn });
  }

  withSession<T>(name: string, work: (session: Session) => Promise<T>, signal = this.signal): Promise<T> {
    return withSession(
      this.flags.master,
      { name, signal, onEvent: (event) => event.type === 'waiting' && this.warn(event.message) },
      work,
    );
  }
}

export const MODEL_HELP = "a model folder, or a job's name for its live version";

export function examples(...commands: string[]): string {
  return `\nExamples:\n${commands.map((command) => `  halfstep ${command}`).join('\n')}`;
}
