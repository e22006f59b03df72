import { writeFile } from 'node:fs/promises';
import { explainFileError } from '@halfstep/errors';

export type CsvRow = Readonly<Record<string, string | number>>;

const CHUNK_LENGTH = 2 ** 18;

/** The first row's keys are the header. */
export async function writeCsvFile(path: string, rows: Iterable<CsvRow>): Promise<void> {
  try {
    await writeFile(path, csvChunks(rows));
  } catch (error) {
    throw explainFileError(error, `write the demo data to ${path}`);
  }
}

function* csvChunks(rows: Iterable<CsvRow>): Generator<string> {
  let chunk: string | undefined;
  for (const row of rows) {
    chunk ??= `${Object.keys(row).join(',')}\n`;
    chunk += `${Object.values(row).map(csvCell).join(',')}\n`;
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
  }
  yield chunk ?? '';
}

function csvCell(value: string | number): string | number {
  return typeof value === 'string' && /[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value;
}
