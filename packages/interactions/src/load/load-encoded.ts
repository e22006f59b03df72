import { isAscii } from 'node:buffer';
import { open, stat, writeFile } from 'node:fs/promises';
import { InputError } from '@halfstep/errors';
import { isServerUrl } from '@halfstep/storage';
import { distinctNames, findFiles, isStdin, readRecord, type Workspace } from '@halfstep/tables';
import { lastTimeOf } from '../derive/time-range.ts';
import { encodeInteractions, type EncodeOptions } from '../ids/encode-interactions.ts';
import type { EncodedInteractions } from '../interactions.ts';
import { loadInteractions, type LoadedInteractions, type LoadOptions } from './load-interactions.ts';
import type { LoadReport } from './load-report.ts';
import { scanNumericCsv, type Field, type NumericLayout } from './numeric-csv.ts';
import { SAMPLE_ROWS } from './sample.ts';

export interface LoadedEncoded extends Omit<LoadedInteractions, 'interactions' | 'drop'> {
  readonly encoded: EncodedInteractions;
  readonly hasRating: boolean;
  /** The latest time of any row, in microseconds since 1970, whether or not the times are kept. */
  readonly lastTime: number | undefined;
}

/** More than the CSV reader samples, so that it detects the same layout in the head as in the whole file. */
const HEAD_BYTES = 1 << 17;

/**
 * `loadInteractions` and then `encodeInteractions`, for callers that neither clean nor split. The result is
 * the same, but a tidy file of integer ids goes straight into chunks, which is several times as fast.
 */
export async function loadEncodedInteractions(
  workspace: Workspace,
  options: LoadOptions,
  encoding: EncodeOptions = {},
): Promise<LoadedEncoded> {
  const direct = await loadDirectly(workspace, options, encoding);
  if (direct) return direct;
  const { interactions, drop, ...rest } = await loadInteractions(workspace, options);
  const encoded = await encodeInteractions(interactions, encoding);
  const lastTime = await lastTimeOf(interactions);
  await drop();
  return { ...rest, encoded, lastTime, hasRating: interactions.hasRating };
}

/**
 * The fast path. It runs the general reader on a copy of the file's head, which chooses the columns and words
 * the warnings, and then scans the whole file. Gives undefined if anything is not plain numbers.
 */
export async function loadDirectly(
  workspace: Workspace,
  options: LoadOptions,
  { withTime = false, onProgress }: EncodeOptions,
): Promise<LoadedEncoded | undefined> {
  const { source } = options;
  if (typeof source !== 'string' || source === '' || isServerUrl(source)) return undefined;
  const path = await pathOfContent(workspace, source);
  const copy = workspace.scratchFile('head');
  const head = await copyHead(path, copy).catch(() => undefined);
  if (!head) return undefined;
  const trial = await loadInteractions(workspace, { ...options, source: copy }).catch((error: unknown) => {
    if (error instanceof InputError) return undefined;
    throw error;
  });
  await trial?.drop();
  const layout = trial && numericLayout(trial.report, head, withTime);
  const scanned = layout && (await scanNumericCsv(path, layout, workspace.signal, onProgress));
  if (!scanned) return undefined;
  const { report, interactions } = trial;
  const count = scanned.encoded.user.length;
  return {
    ...scanned,
    hasRating: interactions.hasRating,
    labels: {},
    report: {
      ...report,
      source,
      detected: { ...report.detected, files: [source] },
      rows: { ...report.rows, read: count, kept: count },
      warnings: report.warnings.map((warning) => warning.replaceAll(copy, () => source)),
    },
  };
}

/** A stream is kept in a file, since the general reader must start again if a late row is not plain. */
async function pathOfContent(workspace: Workspace, source: string): Promise<string> {
  const found = isStdin(source) ? undefined : await stat(source).catch(() => undefined);
  const isStream = isStdin(source) || (found && !found.isFile() && !found.isDirectory());
  return (isStream && (await findFiles(workspace, source)).at(0)?.path) || source;
}

/** Copies a file's first whole lines. Gives undefined for a folder, a small file or a non-ASCII head. */
async function copyHead(path: string, copy: string): Promise<Buffer | undefined> {
  const found = await stat(path);
  if (!found.isFile() || found.size <= HEAD_BYTES) return undefined;
  const handle = await open(path);
  const { buffer } = await handle
    .read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0)
    .finally(() => handle.close());
  const head = buffer.subarray(0, buffer.lastIndexOf('\n') + 1);
  if (!isAscii(head)) return undefined;
  await writeFile(copy, head);
  return head;
}

function numericLayout(report: LoadReport, head: Buffer, withTime: boolean): NumericLayout | undefined {
  const { detected, columns, rows, warnings } = report;
  const { delimiter = '', header } = detected;
  const isPlain =
    [',', '\t', '|', '::'].includes(delimiter) &&
    detected.encoding === 'utf-8' &&
    detected.decimal === '.' &&
    detected.timeFormat === undefined &&
    rows.kept >= SAMPLE_ROWS &&
    rows.kept === rows.read &&
    rows.blankLines + rows.otherLines === 0 &&
    !(columns.event ?? columns.basket ?? columns.userLabel ?? columns.itemLabel) &&
    !warnings.some((warning) => warning.startsWith('No times'));
  if (!isPlain) return undefined;
  const firstLine = head.subarray(0, head.indexOf('\n') + 1);
  const written = readRecord(firstLine.toString(), 0, delimiter).fields;
  const roles = ['user', 'item', 'rating', 'time'] as const;
  const fields = distinctNames(header ? written : written.map(() => '')).map(
    (name): Field => roles.find((role) => columns[role]?.name === name) ?? 'unused',
  );
  // A trailing delimiter, or a line break in a name, makes the two counts differ.
  const used = roles.filter((role) => columns[role]).length;
  if (fields.length !== used + report.unusedColumns.length) return undefined;
  const start = header ? firstLine.length : 0;
  return { delimiter, fields, start, rowBytes: (head.length - start) / rows.kept, withTime };
}
