import { formatCount, InputError, messageOf, quoteValue } from '@halfstep/errors';
import type { ReadOptions, SourceTable } from '../../source-table.ts';
import type { Workspace } from '../../workspace.ts';
import { RecordTable } from '../memory/record-table.ts';
import { longestHeldText, type TextFile } from './text-file.ts';
import { TextPass } from './text-pass.ts';

const MAX_DOCUMENT_LENGTH = 250_000_000;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:\d[\d.eE+-]*|NaN|Infinity)/g;
/** Comments, and the fences of text copied from Markdown. No line of JSON starts like these. */
const REMARKS = /^[ \t]*(#|\/\/|```).*/gm;

export function looksLikeJson(head: string): boolean {
  return /^\s*(\{\s*["}]|\[\s*(\{|\]\s*$))/.test(head.replace(REMARKS, ''));
}

/** JSON Lines, or a document that is an array of objects or holds just one. */
export async function openJson(
  workspace: Workspace,
  name: string,
  texts: TextFile[],
  options: ReadOptions,
): Promise<SourceTable> {
  const table = new RecordTable(workspace, name, options);
  const pass = new TextPass(workspace, name, texts);
  for (const text of texts) {
    const [first, second] = (await text.head(60_000))
      .replace(REMARKS, '')
      .trim()
      .split(/\s*[\r\n]\s*/, 2) as [string, string?];
    const isDocument =
      first.startsWith('[') ||
      (second ? !first.endsWith('}') && !second.startsWith('{"') : /\[\s*\{/.test(first));
    await (isDocument ? addDocument(table, text) : addLines(table, text, pass));
  }
  return table.finish(
    { format: 'json', files: texts.map(({ file }) => file.name), encoding: texts[0].encoding },
    texts.flatMap((text) => text.warnings),
  );
}

async function addLines(table: RecordTable, text: TextFile, pass: TextPass): Promise<void> {
  table.ledger.startFile(`${text.file.name}, line`);
  let line = 0;
  for await (const chunk of text.chunks()) {
    const lines = chunk.split(/\r\n?|\n/);
    if (lines.at(-1) === '') lines.pop();
    for (const written of lines) {
      line++;
      const json = written.trim();
      const record = json === '' ? undefined : parseExactly(json);
      if (record === undefined) table.ledger.blankLines++;
      else if (record instanceof Error && json.search(REMARKS) === 0) table.ledger.otherLines++;
      else if (record instanceof Error)
        table.ledger.addBadRow(line, `${quoteValue(json)} is not valid JSON.`);
      else table.addRecord(line, record);
    }
    await pass.advance(text, table.scratch);
  }
}

async function addDocument(table: RecordTable, text: TextFile): Promise<void> {
  const { name } = text.file;
  const longest = Math.min(longestHeldText(), MAX_DOCUMENT_LENGTH);
  const json = await text.head(longest);
  if (json.length >= longest) {
    throw new InputError(
      'FILE_TOO_LARGE',
      `${name} is one JSON document of over ${formatCount(longest)} characters. Save it as JSON Lines, which has no limit${longest < MAX_DOCUMENT_LENGTH ? ', or raise --memory' : ''}.`,
    );
  }
  const document = parseExactly(json.replace(REMARKS, ''));
  if (document instanceof Error) {
    throw new InputError(
      'DAMAGED_FILE',
      `${name} is not valid JSON (${messageOf(document).replace(/\s+/g, ' ')}). Export it again, as an array of objects or one object a line.`,
    );
  }
  const lists = Object.values(document as object).filter(
    (value) => Array.isArray(value) && typeof value[0] === 'object',
  );
  const records: unknown[] = Array.isArray(document) ? document : lists.length === 1 ? lists[0] : [document];
  table.ledger.startFile(`${name}, record`);
  for (let index = 0; index < records.length; index++) {
    table.addRecord(index + 1, records[index]);
    if (table.scratch.isFull) await table.scratch.flush();
  }
}

/**
 * Keeps long integers as text, where `JSON.parse` would round them, and takes the NaN and Infinity that Python
 * writes. Returns its error rather than throwing.
 */
function parseExactly(json: string): unknown {
  const respell = (token: string): string =>
    token === 'NaN' ? 'null' : /^-?(\d{16,}|Infinity)$/.test(token) ? `"${token}"` : token;
  try {
    return JSON.parse(/\d{16}|NaN|Infinity/.test(json) ? json.replace(STRING_OR_NUMBER, respell) : json);
  } catch (error) {
    return error;
  }
}
