// Runs the search adapter against a real OpenSearch, and compares the embedded index with it.
// Needs Java 17 and Maven. Arguments: a table of items, its text columns and its keyword columns, comma-separated.
// With none, it uses the demo's generated repositories.
import assert from 'node:assert/strict';
import { writeDemoData } from '../../cli/src/demo/write-demo-data.ts';
import { chooseIdColumn, IdDictionary, idSql } from '../../interactions/src/index.ts';
import { SeededRandom } from '../../kernel/src/index.ts';
import { joinRows } from '../../kernel/src/sparse-rows.ts';
import {
  buildTextIndex,
  countTerms,
  moreLikeThisSchema,
  ServerIndex,
  type Corpus,
} from '../../search/src/index.ts';
import type { ContentSearch } from '../../search/src/text/more-like-this.ts';
import { embeddedIndex, listOf } from '../../search/test/sparse-rows.ts';
import { readCorpus } from '../../serving/src/item-text.ts';
import { withTable, Workspace } from '../../tables/src/index.ts';
import { withOpenSearch } from './server.mts';

const K = 30;
const QUERIES = 200;
const LEAST_SHARED = 0.9;
/** OpenSearch before 3.0 multiplies BM25 by k1 + 1. */
const SERVER_SCALE = 2.2;
const LUCENE = {
  minTermFreq: 2,
  minDocFreq: 5,
  maxQueryTerms: 25,
  minimumShouldMatch: 30,
  boostTerms: false,
};
const CASES = [
  { name: "halfstep's defaults", likes: 1, options: {} },
  { name: "halfstep's defaults", likes: 30, options: {} },
  { name: "halfstep's defaults, filtered", likes: 30, options: {}, filtered: true },
  { name: "the server's defaults", likes: 5, options: LUCENE },
  { name: 'unboosted, 20 terms', likes: 30, options: { maxQueryTerms: 20, boostTerms: false } },
];

async function readItems(workspace: Workspace): Promise<{ ids: IdDictionary; corpus: Corpus }> {
  const [given, text = 'full_name,description', keywords] = process.argv.slice(2);
  const source = given ?? (await writeDemoData(workspace.scratchFolder)).repos;
  const rows = await withTable(workspace, source, {}, (table) => {
    const id = idSql(chooseIdColumn(table, 'items', {}));
    return workspace.rows<{ id: string }>(
      `SELECT ${id} AS id FROM ${table.relation} WHERE ${id} IS NOT NULL`,
    );
  });
  const ids = IdDictionary.of(rows.map(({ id }) => id));
  const columns = {
    text: text.split(','),
    keywords: (keywords ?? (given ? undefined : 'language,topics'))?.split(','),
  };
  return { ids, corpus: (await readCorpus(workspace, { source, ...columns }, ids)).corpus };
}

function searchFor({ likes, options, filtered }: (typeof CASES)[number], size: number): ContentSearch {
  const random = new SeededRandom(likes);
  const draw = (count: number): number[][] =>
    Array.from({ length: QUERIES }, () => [
      ...new Set(Array.from({ length: count }, () => random.between(0, size - 1))),
    ]);
  const search = { liked: joinRows(draw(likes)), k: K, options: moreLikeThisSchema.parse(options) };
  if (!filtered) return search;
  const allowed = Uint8Array.from({ length: size }, () => Number(random.chance(0.3)));
  return { ...search, exclude: joinRows(draw(300)), allowed };
}

const { ids, corpus } = await Workspace.use({}, readItems);
const embedded = embeddedIndex(buildTextIndex(await countTerms(corpus)));

await withOpenSearch(async (origin) => {
  const url = `${origin}/items`;
  const indices = async (): Promise<string[]> =>
    Object.keys((await (await fetch(`${origin}/_alias`)).json()) as object);
  await (await ServerIndex.build({ url }, ids, { ...corpus, size: 10 })).close();
  const server = await ServerIndex.build({ url }, ids, corpus);
  const live = await indices();
  assert.equal(live.length, 1, 'A rebuild removes the index that it replaces.');
  const immense = {
    size: 1,
    fields: [{ name: 'tag', kind: 'keyword' as const, values: ['x'.repeat(40_000)] }],
  };
  await assert.rejects(ServerIndex.build({ url }, ids, immense), /Cannot index the item/);
  assert.deepEqual(await indices(), live, 'A failed rebuild leaves the old index, and nothing else.');

  const results = [];
  for (const each of CASES) {
    const search = searchFor(each, ids.size);
    const [ours, theirs] = [await embedded.moreLikeThis(search), await server.moreLikeThis(search)];
    let [shared, sameScore, listed] = [0, 0, 0];
    for (let query = 0; query < QUERIES; query++) {
      const [here, there] = [ours, theirs].map((top) => new Map(listOf(top, K, query) as [number, number][]));
      for (const [item, score] of there) {
        shared += Number(here.has(item));
        sameScore += Number(Math.abs((SERVER_SCALE * (here.get(item) ?? 0)) / score - 1) < 1e-4);
      }
      listed += Math.max(here.size, there.size);
    }
    const share = (count: number): number => Number((count / listed).toFixed(4));
    results.push({
      options: each.name,
      liked: each.likes,
      listed,
      shared: share(shared),
      sameScore: share(sameScore),
    });
  }
  await server.close();
  console.log(`${ids.size} items, ${QUERIES} queries a case, top ${K}`);
  console.table(results);
  assert.ok(
    results.every(({ shared }) => shared >= LEAST_SHARED),
    `Every case must share ${LEAST_SHARED} of its lists.`,
  );
});
