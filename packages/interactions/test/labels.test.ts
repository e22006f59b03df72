import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { sourceFiles } from '../../tables/test/source-files.ts';
import { IdDictionary } from '../src/ids/id-dictionary.ts';
import { labelsFor } from '../src/labels/label-table.ts';
import { loadLabels } from '../src/labels/load-labels.ts';
import { readIdList } from '../src/load/id-list.ts';

const { workspace, file, load } = await sourceFiles();

async function named(text: string, ids: string[], side: 'users' | 'items' = 'items', options = {}) {
  const { labels, report } = await loadLabels(workspace, { source: file(text), ...options }, side);
  return { names: await labelsFor(labels, IdDictionary.of(ids)), report };
}

describe('labels', () => {
  test.each([
    ['items', 'movieId,title,genres\n1,"Heat, The",x\n2,Up,y\n'],
    ['items', 'artist_id,id,name,full_name\n7,1,h,"Heat, The"\n7,2,u,Up\n'],
    ['items', '1::Heat, The::x|y\n2::Up::y\n'],
    ['items', '{"sku":1,"caption":"Heat, The"}\n{"sku":2,"caption":"Up"}\n'],
    ['users', 'id;name;login\n1;a;Heat, The\n2;b;Up\n'],
  ] as const)('of %s need no options in %j', async (side, text) => {
    expect((await named(text, ['1', '2', '3'], side)).names).toEqual(['Heat, The', 'Up', null]);
  });

  test('match ids exactly, or else across the .0 that data frames add', async () => {
    const text = 'id,name\n007,bond\n17850,a\n5.0,b\n8,plain\n8.0,float\n';
    const { names } = await named(text, ['5', '7', '8', '17850.0']);
    expect(names).toEqual(['b', null, 'plain', 'a']);
  });

  test('of a repeated id are chosen alike in any row order, and counted', async () => {
    const rows = ['1,z', '1,z', '1,a', '2,y', '2,b', '3,c', '3,c', '4,', ',d'];
    for (const order of [rows, rows.toReversed()]) {
      const { names, report } = await named(`id,name\n${order.join('\n')}`, ['1', '2', '3', '4']);
      expect(names).toEqual(['z', 'b', 'c', null]);
      expect(report).toMatchObject({ rows: { read: 9, blank: 2 }, labelledIds: 3, idsWithSeveralLabels: 2 });
    }
  });

  test('are optional, but ids are not', async () => {
    const { names, report } = await named('id,language\n1,C\n', ['1']);
    expect(names).toEqual([null]);
    expect(report.warnings.join()).toContain('items.labelCol');
    await expect(named('ref,name,size\n1,a,2\n', ['1'])).rejects.toThrow(
      /"ref", "name", "size".*items.idCol/,
    );
    const preferred = await named('id,ref,name\n9,1,a\n', ['1'], 'items', { preferredIdCol: 'REF' });
    expect(preferred.names).toEqual(['a']);
  });

  test('come from the columns of a flat table, and stay text', async () => {
    const { labels, report } = await load(
      "id,user_id,user_username,repo_id,repo_full_name\n1,1,=o'x,5,a/`b`\n2,2,😀,5,a/`b`\n",
      { userLabelCol: 'user_username', itemLabelCol: 'repo_full_name' },
    );
    expect(labels.users && (await labelsFor(labels.users, IdDictionary.of(['1', '2'])))).toEqual([
      "=o'x",
      '😀',
    ]);
    expect(labels.items && (await labelsFor(labels.items, IdDictionary.of(['5'])))).toEqual(['a/`b`']);
    expect(report.unusedColumns).toEqual(['id']);
  });
});

describe('an id list', () => {
  test.each([
    ['3\r\n007\r\n\r\n3\r\n', ['3', '007']],
    ['A85\n1\n2', ['A85', '1', '2']],
    ['\ufeffmovieId\n1\n2\n', ['1', '2']],
    ['Toy Story\nMatrix, The\nHigh Noon\n', ['Toy Story', 'Matrix, The', 'High Noon']],
    ['Matrix, The\nThing, The\n', ['Matrix, The', 'Thing, The']],
    ['title,movieId\nHeat,6\nUp,7\n', ['6', '7']],
    ['6,Heat\n7,Up\n', ['6', '7']],
    ['{"id":6}\n{"id":"a"}\n', ['6', 'a']],
    ['item\n', []],
    ['\n\n', []],
    ['', []],
  ])('%j', async (text, ids) => {
    expect(await readIdList(workspace, file(text))).toEqual(ids);
  });

  test('reads a pipe as a file, however often', async () => {
    const pipe = workspace.scratchFile('fifo');
    execFileSync('mkfifo', [pipe]);
    const [ids] = await Promise.all([readIdList(workspace, pipe), writeFile(pipe, '3\n7\n')]);
    expect(ids).toEqual(['3', '7']);
    expect(await readIdList(workspace, pipe)).toEqual(ids);
  });

  test('takes the column of its side', async () => {
    expect(await readIdList(workspace, file('user,item\n1,2\n'), { side: 'users' })).toEqual(['1']);
  });

  test('refuses what could be read two ways', async () => {
    await expect(readIdList(workspace, file('1,2,3\n'))).rejects.toThrow('one id a line');
    await expect(readIdList(workspace, file('id,name\n1,a\n2\n3,c\n'))).rejects.toThrow('line 3');
  });
});

test('pairs for a prediction go by the names trained on, and ignore ratings and times', async () => {
  const options = { pairsOnly: true, preferredColumns: { userCol: 'who', itemCol: 'what' } };
  expect((await load('what,user,WHO,rating,time\n1,2,3,?,?\n', options)).rows).toEqual([['3', '1']]);
  expect((await load('item,user\n1,2\n', options)).rows).toEqual([['2', '1']]);
});
