import { isServerUrl } from '@halfstep/storage';
import { overwriteError, type Input } from '../connectors/connector.ts';
import { checkOutsideModels } from '../connectors/files/connector.ts';
import { canonicalPath, segmentsInside } from '../connectors/files/path-overlap.ts';
import { connectorFor } from '../connectors/registry.ts';

/** A command's inputs, keyed by the setting that names each. Rows in memory and lists of ids are ignored. */
export type NamedInputs = Readonly<Record<string, unknown>>;

/** Refuses a sink that would replace an input, be read as one by the next run, or lie in a model's folder. */
export async function checkSinksSpare(sinks: readonly string[], named: NamedInputs): Promise<void> {
  const inputs = inputsIn(named);
  for (const sink of sinks) {
    const connector = connectorFor(sink);
    await connector.checkSpares?.(
      sink,
      inputs.filter(({ source }) => connectorFor(source) === connector),
    );
  }
}

/** Refuses a folder that is to be replaced whole, if it holds an input or a sink, or lies in a model's folder. */
export async function checkFolderSpares(folder: string, named: NamedInputs = {}): Promise<void> {
  const place = await canonicalPath(folder);
  checkOutsideModels(folder, place);
  for (const { setting, source } of inputsIn(named)) {
    if (isServerUrl(source) || !segmentsInside(place, await canonicalPath(source))) continue;
    throw overwriteError(folder, `that replaces the whole folder, and ${source} (${setting}) is inside it`);
  }
}

function inputsIn(named: NamedInputs): Input[] {
  return Object.entries(named).flatMap(([setting, given]) => {
    const input = (typeof given === 'string' ? { source: given } : Object(given)) as Omit<Input, 'setting'>;
    return typeof input.source === 'string' ? [{ ...input, setting }] : [];
  });
}
