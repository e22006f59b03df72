import { readFileSync } from 'node:fs';
import { explainFileError, InputError } from '@halfstep/errors';
import type { z } from 'zod';
import { writeJsonFile } from './home.ts';

/** One kind of small JSON file under the home. Each says what it is, and in which version of its format. */
export class StoredFormat<Schema extends z.ZodObject> {
  readonly #header: { readonly format: string; readonly formatVersion: number };
  readonly #schema: Schema;
  readonly #mode: number | undefined;

  constructor(format: string, formatVersion: number, schema: Schema, { isPrivate = false } = {}) {
    this.#header = { format, formatVersion };
    this.#schema = schema;
    this.#mode = isPrivate ? 0o600 : undefined;
  }

  /** Undefined when there is no such file. */
  read(path: string): z.output<Schema> | undefined {
    const { format, formatVersion } = this.#header;
    let stored: { format?: unknown; formatVersion?: unknown } | undefined;
    try {
      stored = JSON.parse(readFileSync(path, 'utf8')) as typeof stored;
    } catch (error) {
      if (/^(ENOENT|ENOTDIR)$/.test(String((error as NodeJS.ErrnoException).code))) return undefined;
      if (!(error instanceof SyntaxError)) throw explainFileError(error, `read ${path}`);
    }
    if (stored?.format === format && Number(stored.formatVersion) > formatVersion) {
      throw new InputError(
        'NEWER_FORMAT',
        `${path} has format version ${Number(stored.formatVersion)}, and this halfstep reads up to ${formatVersion}. Upgrade halfstep.`,
      );
    }
    const { data } = this.#schema.safeParse(stored);
    if (data && stored?.format === format) return data;
    throw new InputError('DAMAGED', `${path} is not a whole ${format} file. Restore it, or remove it.`);
  }

  write(path: string, value: z.input<Schema>): void {
    try {
      writeJsonFile(path, { ...this.#header, ...value }, { mode: this.#mode, flush: true });
    } catch (error) {
      throw explainFileError(error, `write ${path}`);
    }
  }
}
