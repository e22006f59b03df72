import { InputError } from '@halfstep/errors';
import { isMysqlUrl, parseMysqlUrl, tableOf, type MysqlAddress } from '../mysql/address.ts';
import type { MysqlOptions } from '../mysql/options.ts';
import { isServerUrl } from '../server-url.ts';
import { modelAround, readsNow, realPlace, stepsInside, wouldRead } from './path-overlap.ts';

/** What a command reads, by the setting that names it. Rows in memory and lists of ids are passed over. */
export type NamedInputs = Readonly<Record<string, unknown>>;

interface Input extends MysqlOptions {
  readonly setting: string;
  readonly source: string;
}

const TABLE_IN_QUERY = /\b(?:from|join)\s+((?:(?:`[^`]+`|[\w$]+)\.)?(?:`[^`]+`|[\w$]+))/gi;

/** Refuses a sink that would replace an input, be read as one by the next run, or lie in a model's folder. */
export async function checkSinksSpare(sinks: readonly string[], named: NamedInputs): Promise<void> {
  const inputs = inputsIn(named);
  for (const sink of sinks) {
    if (isMysqlUrl(sink)) checkTable(parseMysqlUrl(sink), inputs);
    else if (!isServerUrl(sink)) await checkFile(sink, inputs);
  }
}

/** Refuses a folder that is to be replaced whole, if it holds an input or a sink, or lies in a model's folder. */
export async function checkFolderSpares(folder: string, named: NamedInputs = {}): Promise<void> {
  const place = await realPlace(folder);
  checkOutsideModels(folder, place);
  for (const { setting, source } of inputsIn(named)) {
    if (isServerUrl(source) || !stepsInside(place, await realPlace(source))) continue;
    throw refusal(folder, `that replaces the whole folder, and ${source} (${setting}) is inside it`);
  }
}

function inputsIn(named: NamedInputs): Input[] {
  return Object.entries(named).flatMap(([setting, given]) => {
    const input = (typeof given === 'string' ? { source: given } : Object(given)) as Omit<Input, 'setting'>;
    return typeof input.source === 'string' ? [{ ...input, setting }] : [];
  });
}

async function checkFile(sink: string, inputs: readonly Input[]): Promise<void> {
  const place = await realPlace(sink);
  checkOutsideModels(sink, place);
  for (const { setting, source } of inputs) {
    if (isServerUrl(source)) continue;
    if (await readsNow(source, place))
      throw refusal(sink, `it is read as ${setting} (${source}), which would be lost`);
    if (await wouldRead(source, place))
      throw refusal(sink, `the next run would read it as part of ${setting} (${source})`);
  }
}

function checkOutsideModels(destination: string, place: string): void {
  const model = modelAround(place);
  if (model !== undefined)
    throw refusal(destination, `it is inside the model ${model}, whose folder holds the model alone`);
}

function checkTable(sink: MysqlAddress, inputs: readonly Input[]): void {
  const table = sink.values.text('table');
  if (!table) return;
  for (const { setting, source, ...options } of inputs) {
    if (!isMysqlUrl(source)) continue;
    const read = parseMysqlUrl(source, options);
    if (isSameServer(read, sink) && tablesRead(read).includes(fullName(sink, table)))
      throw refusal(sink.name, `it is read as ${setting}, which would be lost`);
  }
}

/** By address alone. Under two host names, the sink still refuses a table that halfstep did not make. */
function isSameServer(left: MysqlAddress, right: MysqlAddress): boolean {
  const hostOf = ({ host, socket }: MysqlAddress): string =>
    socket !== undefined || /^(localhost|127\.0\.0\.1|::1)$/i.test(host) ? '' : host.toLowerCase();
  if (left.socket !== undefined && right.socket !== undefined) return left.socket === right.socket;
  return hostOf(left) === hostOf(right) && left.port === right.port;
}

function tablesRead(address: MysqlAddress): string[] {
  const [table, query] = [address.values.text('table'), address.values.text('query')];
  if (table && !/^\s*\(/.test(table)) return [fullName(address, table)];
  return Array.from((table || query || '').matchAll(TABLE_IN_QUERY), ([, name]) => fullName(address, name));
}

/** In lower case, as some servers ignore it. */
function fullName(address: MysqlAddress, name: string): string {
  const { database, table } = tableOf({ ...address, database: address.database ?? '' }, name);
  return JSON.stringify([database, table]).toLowerCase();
}

function refusal(destination: string, reason: string): InputError {
  return new InputError(
    'OVERWRITES_INPUT',
    `Will not write to ${destination}: ${reason}. Choose another place.`,
  );
}
