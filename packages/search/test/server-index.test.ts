import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { IdDictionary } from '../../interactions/src/index.ts';
import { joinRows } from '../../kernel/src/sparse-rows.ts';
import { moreLikeThisSchema } from '../src/text/content-options.ts';
import { ServerIndex } from '../src/text/server-index.ts';
import { listOf } from './sparse-rows.ts';

const ids = IdDictionary.of(['a', 'b', 'c', 'd']);
const corpus = {
  size: 4,
  fields: [{ name: 'a.b', kind: 'text' as const, values: ['cafe\u0301', 'x', null, 'y'] }],
};
const options = moreLikeThisSchema.parse({});
const busy = { status: 429, error: { type: 'rejected_execution_exception' } };
const page = (...names: string[]) => ({
  hits: { hits: names.map((_id, place) => ({ _id, sort: [9 - place, 0] })) },
});

/** Each route gives its scripted answers in turn, and then succeeds. A number is a bare status; 0 hangs up. */
async function mockServer(script: Record<string, unknown[]> = {}) {
  const seen = [];
  const server = createServer(async (request, response) => {
    const lines = (await text(request))
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    const route = request.url!.match(/\/_(\w+)/)?.[1] ?? request.method!;
    seen.push({ route, path: request.url, lines, authorization: request.headers.authorization });
    const answer =
      script[route]?.shift() ??
      { bulk: { items: lines.map(() => ({ index: {} })) }, alias: 404 }[route] ??
      {};
    if (answer === 0) return void request.socket.destroy();
    const bare = typeof answer === 'number';
    response.writeHead(bare ? answer : 200, { 'content-type': 'application/json' });
    response.end(JSON.stringify(bare ? { error: 'no', status: answer } : answer));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  const at = { url: `http://me:s3%2Fcret@127.0.0.1:${server.address().port}/items`, retryMs: 1 };
  return { at, seen, sent: (route: string) => seen.filter((each) => each.route === route) };
}

test('fills a new index, moves the alias, and deletes only its own old index', async () => {
  const { at, seen, sent } = await mockServer({ alias: [{ 'items-halfstep-old': {}, theirs: {} }] });
  await (await ServerIndex.build(at, ids, corpus)).close();
  expect(seen.map(({ route }) => route)).toEqual(['PUT', 'bulk', 'refresh', 'alias', 'aliases', 'DELETE']);
  expect(seen[0].authorization).toBe(`Basic ${btoa('me:s3/cret')}`);
  expect(sent('bulk')[0].lines.slice(0, 2)).toEqual([
    { index: { _id: 'a' } },
    { row: 0, f0_a_b: ['caf\u00e9'] },
  ]);
  expect(sent('aliases')[0].lines[0].actions).toEqual([
    { remove: { index: 'items-halfstep-old', alias: 'items' } },
    { remove: { index: 'theirs', alias: 'items' } },
    { add: { index: seen[0].path.slice(1), alias: 'items' } },
  ]);
  expect(sent('DELETE')[0].path).toBe('/items-halfstep-old');
});

test('sends again after a 429 or a lost connection, and then only what was turned away', async () => {
  const items = [{}, busy, {}, busy].map((index) => ({ index }));
  const { at, sent } = await mockServer({ bulk: [429, 0, { items }] });
  await (await ServerIndex.build(at, ids, corpus)).close();
  const sentIds = sent('bulk').map(({ lines }) => lines.map((line) => line.index?._id ?? '').join(''));
  expect(sentIds).toEqual(['abcd', 'abcd', 'abcd', 'bd']);
});

test('names a refused item, leaves the alias alone and removes the half-built index', async () => {
  const bad = { status: 400, error: { type: 'mapper_parsing_exception', reason: 'too long' } };
  const { at, seen } = await mockServer({
    bulk: [{ items: [busy, {}, bad, bad].map((index) => ({ index })) }],
  });
  await expect(ServerIndex.build(at, ids, corpus)).rejects.toThrow(
    /the item "c" and 1 more .*too long \(400\)/,
  );
  expect(seen.map(({ route }) => route)).toEqual(['PUT', 'bulk', 'DELETE']);
  expect(seen[2].path).toBe(seen[0].path);
});

test.each([
  ['keeps the index if the alias may have moved to it', [404, 500], 0],
  ['removes the index if the alias did not move', [404, 404], 1],
])('when a move fails, %s', async (_, alias, deletions) => {
  const { at, sent } = await mockServer({ aliases: [0, 404], alias });
  await expect(ServerIndex.build(at, ids, corpus)).rejects.toThrow(/move the alias/);
  expect(sent('DELETE')).toHaveLength(deletions);
});

test.each([
  [401, 'SEARCH_DENIED', 1],
  [429, 'SEARCH_UNAVAILABLE', 8],
  [0, 'SEARCH_UNAVAILABLE', 8],
])('gives up on status %i, and shows no password', async (status, code, attempts) => {
  const { at, sent } = await mockServer({ PUT: Array(20).fill(status) });
  const error = await ServerIndex.build(at, ids, corpus).catch((thrown) => thrown);
  expect([error.code, sent('PUT').length]).toEqual([code, attempts]);
  expect(inspect(error, { depth: null })).not.toMatch(/cret|Basic/);
});

test.each([
  'me:secret@127.0.0.1/items',
  'http://me:se/cret@127.0.0.1/items',
  'http://127.0.0.1:1/cret@127.0.0.1/items',
  'http://me:se%cret@127.0.0.1/items',
  'http://me:secret@127.0.0.1',
  'http://me:secret@127.0.0.1/*',
])('refuses the address %s without repeating it', async (url) => {
  const error = await ServerIndex.open({ url }, ids, corpus.fields).catch((thrown) => thrown);
  expect(error.code).toBe('BAD_SEARCH_URL');
  expect(inspect(error)).not.toContain('cret');
});

test('batches searches, repeats those that failed, and pages past items that it may not return', async () => {
  const { at, sent } = await mockServer({
    msearch: [
      429,
      { responses: [page('b'), busy, { ...page('b'), _shards: { failed: 1 } }] },
      { responses: [page('unknown', 'd'), page()] },
      { responses: [page('c')] },
    ],
  });
  const index = await ServerIndex.open(at, ids, corpus.fields);
  const liked = joinRows([[0], [], [0, 1], [2]]);
  const exclude = joinRows([[2], [], [], []]);
  const top = await index.moreLikeThis({ liked, exclude, k: 2, options, allowed: Uint8Array.of(1, 1, 1, 0) });
  await index.close();
  expect([0, 1, 2, 3].map((query) => listOf(top, 2, query))).toEqual([[[1, 9]], [], [[2, 9]], []]);
  expect(sent('msearch').map(({ lines }) => lines.length / 2)).toEqual([3, 3, 2, 1]);
  expect(sent('msearch')[0].lines[1].query.bool).toMatchObject({
    must: { more_like_this: { fields: ['f0_a_b'], like: [{ _id: 'a' }], minimum_should_match: '0%' } },
    must_not: [{ ids: { values: ['c'] } }],
  });
  expect(sent('msearch')[3].lines[1].search_after).toEqual([8, 0]);
});

test('stops waiting for a busy server when aborted', async () => {
  const { at, seen } = await mockServer({ PUT: [429] });
  const stop = new AbortController();
  const outcome = ServerIndex.build({ ...at, retryMs: 1e9, signal: stop.signal }, ids, corpus).catch(String);
  await expect.poll(() => seen.length, { timeout: 60_000 }).toBe(1);
  stop.abort(new Error('enough'));
  expect(await outcome).toBe('Error: enough');
});
