import { constants, existsSync } from 'node:fs';
import { access, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { explainFileError, InputError, messageOf } from '@halfstep/errors';
import { requireDisk } from '@halfstep/resources';
import { z } from 'zod';
import { ArrowFile } from './arrow-file.ts';
import { SealedFile, type FileSeal } from './sealed-file.ts';
import { asidePath, checkSteadily, writeFolder } from './staged-folder.ts';
import { checkFormatVersion } from './stored-format.ts';
import { bytesOfTable, writeArrowFile, type StoredTable } from './write-arrow.ts';

/** A bundle is a folder: `<noun>.json`, with a format version and checksums, and an Arrow file for each table. */
export interface BundleKind {
  readonly noun: string;
  readonly version: number;
  /** A table that every bundle of the kind has, by which its folder is told from others. By default `users`. */
  readonly mainTable?: string;
  /** Whether its files are read in parts, and so need a checksum for each page. */
  readonly sealsPages?: boolean;
}

export interface BundleParts {
  /** Joins the header and the checksums in the JSON file. */
  readonly content: object;
  readonly tables: Readonly<Record<string, StoredTable>>;
}

export interface Bundle {
  /** The part of the JSON file that `schema` describes. Whatever does not fit it counts as damage. */
  content<Content>(schema: z.ZodType<Content>): Content;
  /** Checks the file against its checksum and the expected number of rows. */
  table(name: string, rowCount: number): Promise<ArrowFile>;
  damaged(cause: string): InputError;
}

export interface WriteOptions {
  /** Replace a bundle of the same kind. Nothing else is ever replaced. */
  readonly overwrite?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (step: string, done: number, total: number) => void;
}

const headerSchema = z.object({ format: z.string(), formatVersion: z.int().min(1) });
const filesSchema = z.object({
  files: z.record(z.string(), z.object({ bytes: z.int(), crc32: z.int(), pages: z.string().optional() })),
});

export async function writeBundle(
  kind: BundleKind,
  folder: string,
  { content, tables }: BundleParts,
  options: WriteOptions,
): Promise<void> {
  const check = (): Promise<void> => checkBundleDestination(kind, folder, options);
  await check();
  const total = Object.values(tables).reduce((sum, table) => sum + bytesOfTable(table), 0);
  requireDisk(total, `The ${kind.noun}`, { path: folder, remedy: 'Free some space or choose another place' });
  let done = 0;
  const onWritten = (bytes: number): void => {
    options.signal?.throwIfAborted();
    options.onProgress?.('writing', Math.min((done += bytes), total), total);
  };
  const fill = async (staging: string): Promise<void> => {
    const files: Record<string, FileSeal> = {};
    for (const [name, table] of Object.entries(tables)) {
      const { pages, ...seal } = await writeArrowFile(join(staging, `${name}.arrow`), table, onWritten);
      files[`${name}.arrow`] = { ...seal, ...(kind.sealsPages && { pages }) };
    }
    const manifest = { format: `halfstep-${kind.noun}`, formatVersion: kind.version, ...content, files };
    await writeFile(join(staging, `${kind.noun}.json`), `${JSON.stringify(manifest, null, 2)}\n`, {
      flush: true,
    });
  };
  try {
    await writeFolder(folder, fill, { check, signal: options.signal });
  } catch (error) {
    throw explainFileError(error, `write the ${kind.noun} to ${folder}`);
  }
}

/** Throws what `writeBundle` would, so that a long job can fail at its start. */
export async function checkBundleDestination(
  kind: BundleKind,
  folder: string,
  { overwrite }: WriteOptions,
): Promise<void> {
  try {
    let parent = dirname(resolve(folder));
    while (!existsSync(parent)) parent = dirname(parent);
    // The trailing dot makes a file in the parent's place an error.
    await access(`${parent}/.`, constants.W_OK);
    await checkSteadily(folder, () => checkOccupant(kind, folder, overwrite));
  } catch (error) {
    throw explainFileError(error, `write the ${kind.noun} to ${folder}`);
  }
}

async function checkOccupant(
  { noun, mainTable = 'users' }: BundleKind,
  folder: string,
  overwrite: boolean | undefined,
): Promise<void> {
  if (!existsSync(folder)) return;
  const names = (await stat(folder)).isDirectory() ? await readdir(folder) : undefined;
  if (names?.length === 0) return;
  const isOurs = names?.includes(`${noun}.json`) && names.includes(`${mainTable}.arrow`);
  const foreign = names?.find(
    (name) => name !== `${noun}.json` && !name.endsWith('.arrow') && name !== '.DS_Store',
  );
  if (!isOurs || foreign !== undefined) {
    const holds = isOurs ? `holds "${foreign}" beside the ${noun}` : `is not a ${noun}`;
    throw new InputError(
      'ALREADY_EXISTS',
      `${folder} already exists and ${holds}, so it will not be replaced. Choose another place.`,
    );
  }
  if (!overwrite) {
    throw new InputError(
      'ALREADY_EXISTS',
      `A ${noun} already exists at ${folder}. Choose another place, or replace it with --overwrite.`,
    );
  }
}

export async function openBundle(kind: BundleKind, named: string): Promise<Bundle> {
  const { noun } = kind;
  const folder = !existsSync(named) && existsSync(asidePath(named)) ? asidePath(named) : named;
  const damaged = (cause: string): InputError =>
    new InputError(
      'DAMAGED',
      `The ${noun} at ${named} is damaged: ${cause}. Restore it from a copy, or train again.`,
    );
  const parse = <T>(schema: z.ZodType<T>, value: unknown): T => {
    const parsed = schema.safeParse(value);
    if (parsed.success) return parsed.data;
    const [issue] = parsed.error.issues;
    throw damaged(`${noun}.json has a bad "${issue.path.join('.')}" (${issue.message})`);
  };

  const manifest = await readManifest(noun, folder, damaged);
  const { format, formatVersion } = parse(headerSchema, manifest);
  if (format !== `halfstep-${noun}`) throw damaged(`its format is "${format}"`);
  checkFormatVersion(`The ${noun} at ${named}`, formatVersion, kind.version);
  const { files } = parse(filesSchema, manifest);

  async function table(name: string, rowCount: number): Promise<ArrowFile> {
    const fileName = `${name}.arrow`;
    const [path, expected] = [join(folder, fileName), files[fileName]];
    if (!expected || !existsSync(path)) throw damaged(`${fileName} is missing`);
    const file = await SealedFile.open(path, expected, (cause) => damaged(`${fileName} ${cause}`))
      .then(ArrowFile.open)
      .catch((error: unknown) => Promise.reject(explainFileError(error, `read ${path}`)));
    if (file.rowCount !== rowCount)
      throw damaged(`${fileName} has ${file.rowCount} rows where ${rowCount} were expected`);
    return file;
  }
  return { content: (schema) => parse(schema, manifest), table, damaged };
}

async function readManifest(
  noun: string,
  folder: string,
  damaged: (cause: string) => InputError,
): Promise<unknown> {
  const path = join(folder, `${noun}.json`);
  if (!existsSync(path)) {
    const found = existsSync(folder) ? `it has no ${noun}.json` : 'nothing is there';
    const remedy = existsSync(join(folder, 'userFactors'))
      ? "It looks like Spark's: convert it with `halfstep import`."
      : 'Name the folder that training wrote.';
    throw new InputError('NOT_FOUND', `There is no ${noun} at ${folder}: ${found}. ${remedy}`);
  }
  try {
    return JSON.parse(await readFile(path, 'utf8'));
  } catch (error) {
    throw error instanceof SyntaxError
      ? damaged(`${noun}.json is not whole (${messageOf(error)})`)
      : explainFileError(error, `read ${path}`);
  }
}
