import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { counted, HalfstepError, messageOf, quoteValue } from '@halfstep/errors';
import { resultRows, splitStatements, type Cell, type QueryResult, type SqlSession } from '@halfstep/tables';
import type { Context } from '../context.ts';
import { usageError } from '../flags.ts';
import { Output } from '../output.ts';
import { drawTable, printable } from '../text/table.ts';
import { HISTORY_LINES, keepHistory, readHistory } from './history.ts';

const HELP =
  'A semicolon ends a statement. .tables lists the tables, Ctrl-C stops a query, and .exit or Ctrl-D leaves.';
const SHOWN_ROWS = 100;

export async function drawTables(session: SqlSession): Promise<string> {
  return drawTable(
    ['table', 'columns'],
    (await session.tables()).map(({ name, holds }) => [name, holds]),
  );
}

async function showFirstRows(result: QueryResult, output: Output): Promise<void> {
  const rows: Cell[][] = [];
  const names = result.columns.map(({ name }) => name);
  for await (const row of resultRows(result))
    if (rows.push(names.map((name) => row[name])) === SHOWN_ROWS) break;
  const cut = result.rowCount > rows.length ? `first ${rows.length} of ` : '';
  await output.write(`${drawTable(names, rows)}\n(${cut}${counted(result.rowCount, 'row')})\n`);
}

export async function promptForSql(
  session: SqlSession,
  context: Context,
  escapeFormulas: boolean,
): Promise<void> {
  const historyFile = join(context.home.folder, 'sql-history');
  const history = readHistory(historyFile);
  context.note(HELP);
  const prompt = createInterface({
    input: process.stdin,
    output: process.stderr,
    history,
    historySize: HISTORY_LINES,
    signal: context.signal,
  });
  keepHistory(prompt, historyFile, context.warn);
  let pending = '';
  let running: AbortController | undefined;
  let isOpen = true;
  const ask = (): void => {
    prompt.setPrompt(pending === '' ? 'sql> ' : '...> ');
    if (isOpen) prompt.prompt();
  };
  prompt.on('close', () => (isOpen = false));
  prompt.on('SIGINT', () => {
    if (running) return running.abort(new HalfstepError('INTERRUPTED', 'Stopped by Ctrl-C.'));
    pending = '';
    prompt.write(null, { ctrl: true, name: 'e' });
    prompt.write(null, { ctrl: true, name: 'u' });
    ask();
  });

  const answer = async (line: string, signal: AbortSignal): Promise<void> => {
    const output = new Output(context.output.format, signal);
    const command = pending === '' ? /^\s*(\.\w*)/.exec(line)?.[1] : undefined;
    if (command === '.tables') return output.write(`${await drawTables(session)}\n`);
    if (command === '.help') return output.write(`${HELP}\n`);
    if (command !== undefined) throw usageError(`There is no command ${quoteValue(command)}. ${HELP}`);
    const { complete, rest } = splitStatements(`${pending}${line}\n`);
    pending = rest;
    const show = (result: QueryResult): Promise<void> =>
      output.format === 'table' ? showFirstRows(result, output) : output.table(result, { escapeFormulas });
    for (const statement of complete) await session.run(statement, show, signal);
  };

  ask();
  for await (const line of prompt) {
    if (/^\s*\.(exit|quit)\b/.test(line) || context.signal.aborted) break;
    running = new AbortController();
    await answer(line, running.signal).catch((error: unknown) => {
      pending = '';
      process.stderr.write(`error: ${printable(messageOf(error))}\n`);
    });
    running = undefined;
    ask();
  }
  prompt.close();
}
