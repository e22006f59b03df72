import { readFileSync } from 'node:fs';
import { explainFileError, InputError } from '@halfstep/errors';
import type { z } from 'zod';
import { writeJsonFile } from './staged.ts';

/** Every reader of a stored format asks here, so that a newer version is refused and never misread. */
export function checkFormatVersion(subject: string, found: unknown, newest: number): void {
  if (!(Number(found) > newest)) return;
  throw new InputError(
    'NEWER_FORMAT',
    `${subject} has format version ${Number(found)}, which is newer than this halfstep reads (up to ${newest}). Upgrade halfstep.`,
  );
}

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
    try {
      return this.parse(path, readFileSync(path, 'utf8'));
    } catch (error) {
      if (/^(ENOENT|ENOTDIR)$/.test(String((error as NodeJS.ErrnoException).code))) return undefined;
      throw explainFileError(error, `read ${path}`);
    }
  }

  parse(path: string, text: string): z.output<Schema> {
    const { format, formatVersion } = this.#header;
    let stored: { format?: unknown; formatVersion?: unknown } | undefined;
    try {
      stored = JSON.parse(text) as typeof stored;
    } catch {
      // Text that is not JSON is refused below, like any other damage.
    }
    if (stored?.format === format) checkFormatVersion(path, stored.formatVersion, formatVersion);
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
