import { open, readdir, stat, symlink } from 'node:fs/promises';
import { basename, join, resolve, sep } from 'node:path';
import { explainFileError, InputError, quoteValue, redactValue } from '@halfstep/errors';
import { isServerUrl } from '@halfstep/storage';
import { Workspace } from '../../workspace.ts';
import { copyOfStream, isStdin } from './streams.ts';

export interface SourceFile {
  /** As the user knows it. */
  readonly name: string;
  readonly path: string;
  readonly bytes: number;
  readonly kind: 'text' | 'gzip' | 'parquet' | 'arrow';
}

export const WILDCARD = /[*?[]/;
const MAX_FOLDER_DEPTH = 16;
/** Markers, checksums and lock files, as Spark, Hadoop, editors and desktops leave them. */
export const BOOKKEEPING = /^([._]|~\$|Thumbs\.db$|desktop\.ini$)/i;
const DOCUMENT = /^(readme|licen[cs]e)(\.|$)|\.md$/i;

const KINDS: [RegExp, SourceFile['kind']][] = [
  [/^1f8b/, 'gzip'],
  [/^5041523115/, 'parquet'],
  [/^(4152524f57310000|ffffffff)/, 'arrow'],
];

const REFUSED: [RegExp, string][] = [
  [/^504b0304/, 'an Excel workbook or a zip archive. Save the sheet as CSV, or unpack the archive'],
  [/^d0cf11e0/, 'an Excel workbook. Save the sheet as CSV'],
  [/^28b52ffd/, 'compressed with zstd. Unpack it, or pipe it in: zstd -dc FILE | halfstep … /dev/stdin'],
  [/^425a683.314159/, 'compressed with bzip2. Unpack it, or pipe it in: bzcat FILE | halfstep … /dev/stdin'],
  [/^fd377a585a00/, 'compressed with xz. Unpack it, or pipe it in: xzcat FILE | halfstep … /dev/stdin'],
  [/^53514c69746520666f726d6174203300/, 'an SQLite database. Export the table as CSV'],
  [/^(fffe0000|0000feff)/, 'UTF-32 text. Save it as UTF-8'],
];

/** The files with content that a path, folder or glob stands for, in order of name. */
export async function findFiles(workspace: Workspace, source: string): Promise<SourceFile[]> {
  if (isServerUrl(source)) {
    throw new InputError(
      'UNSUPPORTED_SOURCE',
      `Cannot read ${redactValue(source)}: a source is a file, folder, glob or mysql:// URL. Copy the data to a file first.`,
    );
  }
  try {
    if (isStdin(source)) return await identify(source, await copyOfStream(workspace, source));
    const found = await stat(source).catch((error: NodeJS.ErrnoException) => {
      if (error.code === 'ENOENT' && WILDCARD.test(source)) return undefined;
      throw error;
    });
    if (found?.isFile()) return await identify(source, source);
    if (found && !found.isDirectory()) return await identify(source, await copyOfStream(workspace, source));
    const files: SourceFile[] = [];
    for (const path of found ? await listFolder(source, 0) : await expandGlob(workspace, source)) {
      files.push(...(await identify(path, path)));
    }
    return files;
  } catch (error) {
    throw explainFileError(error, `read ${(error as NodeJS.ErrnoException).path ?? source}`);
  }
}

/** Lists a source's paths without opening them. Errors are ignored, as `findFiles` reports them later. */
export async function pathsOf(source: string): Promise<string[]> {
  const found = await stat(source).catch(() => undefined);
  if (found?.isDirectory()) return listFolder(source, 0).catch(() => []);
  if (found || !WILDCARD.test(source)) return [source];
  return Workspace.use({}, (workspace) => expandGlob(workspace, source)).catch(() => []);
}

/** A path that DuckDB will not take for a pattern. */
export async function literalPath(workspace: Workspace, path: string): Promise<string> {
  const absolute = resolve(path);
  if (!WILDCARD.test(absolute)) return absolute;
  const link = workspace.scratchFile('link');
  await symlink(absolute, link);
  return link;
}

async function listFolder(folder: string, depth: number): Promise<string[]> {
  if (depth > MAX_FOLDER_DEPTH) {
    throw new InputError(
      'FOLDER_TOO_DEEP',
      `${folder} lies more than ${MAX_FOLDER_DEPTH} folders deep. Look for a link that leads in a circle, or name the files with a glob.`,
    );
  }
  const paths: string[][] = [];
  for (const name of (await readdir(folder)).sort()) {
    if (BOOKKEEPING.test(name) || DOCUMENT.test(name)) continue;
    const path = join(folder, name);
    paths.push((await stat(path)).isDirectory() ? await listFolder(path, depth + 1) : [path]);
  }
  return paths.flat();
}

async function expandGlob(workspace: Workspace, pattern: string): Promise<string[]> {
  const matches = await workspace.rows<{ file: string }>('SELECT file FROM glob($1) ORDER BY file', [
    pattern,
  ]);
  // Files such as `_SUCCESS` are skipped if a wildcard matched them, but not if the pattern names them.
  const firstWild = pattern.split(sep).findIndex((part) => WILDCARD.test(part));
  const wantsBookkeeping = BOOKKEEPING.test(basename(pattern));
  const isBookkeeping = (path: string): boolean =>
    path
      .split(sep)
      .slice(Math.max(firstWild, path.startsWith('./') ? 1 : 0))
      .some((part) => BOOKKEEPING.test(part));
  const paths = matches.map(({ file }) => file).filter((path) => wantsBookkeeping || !isBookkeeping(path));
  if (paths.length > 0) return paths;
  throw new InputError('NOT_FOUND', `No file matches ${quoteValue(pattern)}. Check the pattern.`);
}

/** Tells a file's kind by its first bytes, as a name like `part-00000` says nothing. Skips empty files. */
async function identify(name: string, path: string): Promise<SourceFile[]> {
  const handle = await open(path);
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(16), 0, 16, 0).finally(() => handle.close());
  if (bytesRead === 0) return [];
  const start = buffer.toString('hex', 0, bytesRead);
  const refusal = REFUSED.find(([magic]) => magic.test(start));
  if (refusal) throw new InputError('UNSUPPORTED_FORMAT', `${name} is ${refusal[1]}.`);
  const { size: bytes } = await stat(path);
  return [{ name, path, bytes, kind: KINDS.find(([magic]) => magic.test(start))?.[1] ?? 'text' }];
}
