import { InputError } from '@halfstep/errors';
import { isServerUrl } from '@halfstep/storage';
import { emptySource } from '../../read/source-errors.ts';
import type { ReadOptions, SourceTable } from '../../source-table.ts';
import type { Workspace } from '../../workspace.ts';
import { overwriteError, type Connector, type Input } from '../connector.ts';
import { openArrowFiles } from '../memory/arrow-table.ts';
import { refuseMysqlOptions } from '../mysql/options.ts';
import { openCsv } from './csv-table.ts';
import { fileSink } from './file-sink.ts';
import { looksLikeJson, openJson } from './json-table.ts';
import { openParquet } from './parquet-table.ts';
import { canonicalPath, enclosingModel, readsNow, wouldRead } from './path-overlap.ts';
import { findFiles } from './source-files.ts';
import { TextFile } from './text-file.ts';

export const fileConnector = {
  scheme: /^/,
  open: openFiles,
  sink: fileSink,
  checkSpares: checkFile,
} satisfies Connector;

async function openFiles(workspace: Workspace, name: string, options: ReadOptions): Promise<SourceTable> {
  refuseMysqlOptions(options);
  const files = await findFiles(workspace, name);
  const texts = files.map((file) => new TextFile(file, options.encoding, workspace.signal));
  const examples = new Map<string, string>();
  for (const text of texts) {
    const format = await formatOf(text);
    if (format && !examples.has(format)) examples.set(format, text.file.name);
  }
  if (examples.size > 1) {
    const found = [...examples].map(([format, file]) => `${format} (${file})`).join(' and ');
    throw new InputError(
      'MIXED_FORMATS',
      `${name} holds ${found}. Name the files of one format, with a glob.`,
    );
  }
  if (examples.has('Parquet')) return openParquet(workspace, name, files);
  if (examples.has('Arrow')) return openArrowFiles(workspace, name, files, options);
  if (examples.has('JSON')) return openJson(workspace, name, texts, options);
  if (examples.has('delimited text')) return openCsv(workspace, name, texts, options);
  throw emptySource(name);
}

async function formatOf(
  text: TextFile,
): Promise<'Parquet' | 'Arrow' | 'JSON' | 'delimited text' | undefined> {
  if (text.file.kind === 'parquet') return 'Parquet';
  if (text.file.kind === 'arrow') return 'Arrow';
  const head = await text.head(1_000);
  if (head === '') return undefined;
  return looksLikeJson(head) ? 'JSON' : 'delimited text';
}

async function checkFile(sink: string, inputs: readonly Input[]): Promise<void> {
  if (isServerUrl(sink)) return;
  const place = await canonicalPath(sink);
  checkOutsideModels(sink, place);
  for (const { setting, source } of inputs) {
    if (isServerUrl(source)) continue;
    if (await readsNow(source, place))
      throw overwriteError(sink, `it is read as ${setting} (${source}), which would be lost`);
    if (await wouldRead(source, place))
      throw overwriteError(sink, `the next run would read it as part of ${setting} (${source})`);
  }
}

export function checkOutsideModels(destination: string, place: string): void {
  const model = enclosingModel(place);
  if (model !== undefined)
    throw overwriteError(destination, `it is inside the model ${model}, whose folder holds the model alone`);
}
