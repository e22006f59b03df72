import { expect, test } from 'vitest';
import { streamChunks } from '../src/chunk-stream.ts';
import { Workspace } from '../src/workspace.ts';

test('a query that fails after its first rows is an error, not a short result', async () => {
  let seen = 0;
  const sql = "SELECT CASE WHEN i < 3000000 THEN i ELSE error('late') END FROM range(4000000) t(i)";
  const reading = Workspace.use({}, (workspace) =>
    streamChunks(workspace, sql, ({ rowCount }) => (seen += rowCount) > 0),
  );
  await expect(reading).rejects.toMatchObject({ code: 'QUERY_FAILED' });
  expect(seen).toBeGreaterThan(0);
});
