import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { explainFileError, InputError, quoteValue, redactValue } from '@halfstep/errors';
import { checkReplaceable, isServerUrl, type StagedFile } from '@halfstep/storage';
import { textEncoder, type TextEncoder, type TextFormat } from '../../write/encode-result.ts';
import type { Sink } from '../../write/sink.ts';
import { readFileMark, stageFile, type FileWriter } from './file-staging.ts';
import { parquetWriter } from './parquet-writer.ts';

const FILE_ENDING = /\.(?:(csv|tsv|jsonl|ndjson|json)(\.gz)?|parquet)$/;

function textWriter(file: StagedFile, encoder: TextEncoder, compress: boolean): FileWriter {
  const text = compress ? createGzip() : new PassThrough();
  const written = pipeline(text, (chunks) => file.append(chunks));
  // A failure is reported by the next write, or by finish.
  written.catch(() => undefined);
  text.write(encoder.head);
  return {
    async write(batch) {
      if (text.destroyed) await written;
      if (!text.write(encoder.rows(batch))) await once(text, 'drain').catch(() => written);
    },
    async finish() {
      text.end(encoder.tail);
      await written;
    },
    discard: () => void text.destroy(),
  };
}

export function fileSink(path: string): Sink {
  const ending = FILE_ENDING.exec(path.toLowerCase());
  if (!ending || isServerUrl(path)) {
    throw new InputError(
      'BAD_DESTINATION',
      `Cannot tell how to publish to ${quoteValue(redactValue(path))}. Give a file that ends in ` +
        '.csv, .tsv, .jsonl or .json (each with or without .gz) or .parquet, ' +
        'a table as mysql://host/database?table=name, or a key as redis://host?key=name.',
    );
  }
  const format = ending[1]?.replace('ndjson', 'jsonl') as TextFormat | undefined;
  return {
    name: path,
    swapOrder: 2,
    explain: (error) => explainFileError(error, `write ${path}`),
    async check() {
      await checkReplaceable(path);
    },
    stage: ({ columns }, options) =>
      stageFile(path, options, (file) =>
        format
          ? textWriter(file, textEncoder(columns, format, options), ending[2] !== undefined)
          : parquetWriter(file, columns),
      ),
    readMark: (signal) => readFileMark(path, signal),
  };
}
