import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { loadInteractions, type LoadOptions } from '../../interactions/src/index.ts';
import { Workspace } from '../src/workspace.ts';

/** A workspace for one test file, and ways to put files in it and load them. */
export async function sourceFiles() {
  const workspace = await Workspace.open();
  afterAll(() => workspace.close());

  function folder(files: Record<string, string | Uint8Array>): string {
    const root = workspace.scratchFile('folder');
    mkdirSync(root);
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(root, name)), { recursive: true });
      writeFileSync(join(root, name), content);
    }
    return root;
  }

  const file = (content: string | Uint8Array, name = 'data.csv') => join(folder({ [name]: content }), name);

  /** Each row is its user and item, then its rating and time (ISO) if the source has them. */
  async function loadSource(source: LoadOptions['source'], options: Partial<LoadOptions> = {}) {
    const loaded = await loadInteractions(workspace, { source, ...options });
    const { table, hasRating, hasTime } = loaded.interactions;
    const rows = await workspace.rows<{ user: string; item: string; rating: number; time: bigint | null }>(
      `FROM ${table} ORDER BY position`,
    );
    return {
      ...loaded,
      rows: rows.map(({ user, item, rating, time }) => [
        user,
        item,
        ...(hasRating ? [rating] : []),
        ...(hasTime ? [time === null ? null : new Date(Number(time / 1000n)).toISOString()] : []),
      ]),
    };
  }

  const load = (content: string | Uint8Array, options: Partial<LoadOptions> = {}) =>
    loadSource(file(content), options);
  return { workspace, folder, file, load, loadSource };
}
