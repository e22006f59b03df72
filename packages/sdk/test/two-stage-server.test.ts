import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { useFolder } from './rows.ts';
import { runShop } from './shop.ts';

const path = useFolder();

test('content candidates come from the search server, which is indexed once and whose password is not kept', async () => {
  const routes: string[] = [];
  // The same few for everyone, and too few to fill a list.
  const hits = { hits: Array.from({ length: 15 }, (_, at) => ({ _id: `i${at + 100}`, sort: [20 - at, 0] })) };
  const server = createServer(async (request, response) => {
    const lines = (await text(request)).split('\n').filter((line, at) => line && at % 2 === 0);
    const route = request.url!.match(/\/_(\w+)/)?.[1] ?? request.method!;
    routes.push(route);
    const answers = {
      bulk: { items: lines.map(() => ({ index: {} })) },
      msearch: { responses: lines.map(() => ({ hits })) },
    };
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(answers[route] ?? {}));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());

  const url = `http://me:hush-hush@127.0.0.1:${server.address().port}/items`;
  const { model, record } = await runShop(
    path('home'),
    { split: { by: 'user' }, ranker: { sources: ['content'], content: { url } } },
    { out: path('model') },
  );
  const [{ recommendations }] = await model.recommendForUserSubset(['u5'], 17, { master: 'local[1]' });
  const found = recommendations.filter(({ source }) => source === 'content').map(({ item }) => item);
  expect(recommendations).toHaveLength(17);
  expect(found.length).toBeGreaterThan(0);
  expect(hits.hits.map(({ _id }) => _id)).toEqual(expect.arrayContaining(found));
  expect(routes.filter((route) => route === 'aliases')).toHaveLength(1);
  expect(routes).toContain('msearch');
  expect(JSON.stringify(record) + readFileSync(path('model/model.json'), 'utf8')).not.toContain('hush');
});
