import { randomUUID } from 'node:crypto';
import { formatCount, quoteValue } from '@halfstep/errors';
import type { IdDictionary } from '@halfstep/interactions';
import { canonicalText } from './analyzer.ts';
import { valuesAt, type Corpus, type TextField } from './corpus.ts';
import { isTransient, type Refusal, type SearchServer } from './search-server.ts';

export type FieldName = Pick<TextField, 'name' | 'kind'>;

const BULK_ITEMS = 2000;
const BULK_CHARACTERS = 2 ** 21;

/** The embedded analyser's steps, by the server's names. */
const ANALYZER = {
  char_filter: ['html_strip'],
  tokenizer: 'standard',
  filter: ['asciifolding', 'lowercase', 'snowball', 'stop'],
};

/** The server reads dots and leading underscores in a name as structure. */
export function serverName({ name }: FieldName, place: number): string {
  return `f${place}_${name.replace(/\W/g, '_')}`;
}

/** Fills a new index and then moves the alias to it in one step, so that readers never meet half an index. */
export async function indexOnServer(server: SearchServer, corpus: Corpus, ids: IdDictionary): Promise<void> {
  const index = `${server.alias}-halfstep-${randomUUID()}`;
  const discard = (name: string): Promise<void> => server.sendQuietly({ method: 'DELETE', path: `/${name}` });
  let swapping = false;
  try {
    await create(server, index, corpus.fields);
    for (const documents of bulksOf(corpus, ids)) await sendBulk(server, index, documents);
    await server.send('refresh the index', { method: 'POST', path: `/${index}/_refresh` });
    const holders = await holdersOf(server);
    swapping = true;
    const actions = [
      ...holders.map((holder) => ({ remove: { index: holder, alias: server.alias } })),
      { add: { index, alias: server.alias } },
    ];
    await server.send('move the alias', { method: 'POST', path: '/_aliases', body: { actions } });
    for (const holder of holders) if (holder.startsWith(`${server.alias}-halfstep-`)) await discard(holder);
  } catch (error) {
    // A move whose answer was lost may have been made, and then the index is live.
    const holders = swapping ? await holdersOf(server).catch(() => [index]) : [];
    if (!holders.includes(index)) await discard(index);
    throw error;
  }
}

async function holdersOf(server: SearchServer): Promise<string[]> {
  const path = `/_alias/${server.alias}`;
  const found = await server.send<object>('read the alias', { method: 'GET', path, accept: [404] });
  return 'error' in found ? [] : Object.keys(found);
}

async function create(server: SearchServer, index: string, fields: readonly FieldName[]): Promise<void> {
  const types = {
    text: { type: 'text', analyzer: 'content', term_vector: 'yes' },
    keyword: { type: 'keyword' },
  };
  const properties = Object.fromEntries(
    fields.map((field, place) => [serverName(field, place), types[field.kind]]),
  );
  const body = {
    // With more shards, each would judge a term's rarity by its own share of the items.
    settings: {
      number_of_shards: 1,
      auto_expand_replicas: '0-1',
      analysis: { analyzer: { content: ANALYZER } },
    },
    mappings: { dynamic: 'strict', properties: { ...properties, row: { type: 'integer' } } },
  };
  const action = 'create an index';
  const answer = await server.send<Refusal>(action, {
    method: 'PUT',
    path: `/${index}`,
    body,
    accept: [400],
  });
  // The name is new, so if it exists, an earlier attempt made it.
  const exists =
    typeof answer.error === 'object' && answer.error.type === 'resource_already_exists_exception';
  if (answer.error && !exists) throw server.failure(action, { status: 400, ...answer });
}

interface Document {
  readonly id: string;
  readonly source: Record<string, unknown>;
}

function* bulksOf({ size, fields }: Corpus, ids: IdDictionary): Generator<Document[]> {
  const names = fields.map(serverName);
  let [documents, characters]: [Document[], number] = [[], 0];
  for (let row = 0; row < size; row++) {
    const source: Document['source'] = { row };
    fields.forEach((field, place) => {
      const values = valuesAt(field, row).map((value) =>
        field.kind === 'text' ? canonicalText(value) : value,
      );
      if (values.length > 0) source[names[place]] = values;
      for (const value of values) characters += value.length;
    });
    documents.push({ id: ids.id(row), source });
    if (documents.length < BULK_ITEMS && characters < BULK_CHARACTERS && row + 1 < size) continue;
    yield documents;
    [documents, characters] = [[], 0];
  }
}

/** Sends again only the documents that the server was too busy for. */
async function sendBulk(server: SearchServer, index: string, documents: Document[]): Promise<void> {
  for (let attempt = 1, waiting = documents; ; attempt++) {
    const { items } = await server.send<{ items: { index: Refusal }[] }>('index the items', {
      method: 'POST',
      path: `/${index}/_bulk`,
      bulkBody: waiting.flatMap(({ id, source }) => [{ index: { _id: id } }, source]),
    });
    const refused = waiting
      .map((document, place) => ({ document, refusal: items[place].index }))
      .filter(({ refusal }) => refusal.error);
    if (refused.length === 0) return;
    const final = refused.filter(({ refusal }) => !isTransient(refusal));
    const [{ document, refusal }, ...others] = final.length > 0 ? final : refused;
    const more = others.length > 0 ? ` and ${formatCount(others.length)} more` : '';
    await server.waitAfter(attempt, `index the item ${quoteValue(document.id)}${more}`, refusal);
    waiting = refused.map((each) => each.document);
  }
}
