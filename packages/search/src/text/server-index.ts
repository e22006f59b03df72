import type { IdDictionary } from '@halfstep/interactions';
import { emptyTop, rowOf, type TopK } from '@halfstep/kernel';
import type { ContentIndex } from './content-index.ts';
import type { Corpus } from './corpus.ts';
import type { ContentSearch } from './more-like-this.ts';
import { isTransient, SearchServer, type Refusal, type ServerOptions } from './search-server.ts';
import { indexOnServer, serverName, type FieldName } from './server-indexing.ts';

const BATCH_QUERIES = 50;
/** The server's default bound on one page of hits. */
const MAX_PAGE = 10_000;

/** How far one query has got. */
interface Cursor {
  readonly query: number;
  found: number;
  pageSize: number;
  after?: unknown[];
}

interface Hit {
  readonly _id: string;
  readonly sort: [score: number, row: number];
}

interface Answer extends Refusal {
  readonly timed_out?: boolean;
  readonly _shards?: { readonly failed: number };
  readonly hits?: { readonly hits: Hit[] };
}

/**
 * Content search on OpenSearch or Elasticsearch. Documents go by the items' own ids, so an older model can go on
 * reading the alias after a newer one has rebuilt it: items that it does not know are passed over.
 */
export class ServerIndex implements ContentIndex {
  readonly #server: SearchServer;
  readonly #ids: IdDictionary;
  readonly #fields: string[];

  private constructor(server: SearchServer, ids: IdDictionary, fields: readonly FieldName[]) {
    this.#server = server;
    this.#ids = ids;
    this.#fields = fields.map(serverName);
  }

  /** Replaces what the alias holds. If that fails, the alias keeps what it had. */
  static async build(options: ServerOptions, ids: IdDictionary, corpus: Corpus): Promise<ServerIndex> {
    const server = await SearchServer.connect(options);
    try {
      await indexOnServer(server, corpus, ids);
    } catch (error) {
      await server.close();
      throw error;
    }
    return new ServerIndex(server, ids, corpus.fields);
  }

  /** Reads an alias that was built with these fields, in this order. */
  static async open(
    options: ServerOptions,
    ids: IdDictionary,
    fields: readonly FieldName[],
  ): Promise<ServerIndex> {
    return new ServerIndex(await SearchServer.connect(options), ids, fields);
  }

  async moreLikeThis(search: ContentSearch): Promise<TopK> {
    const queryCount = search.liked.offsets.length - 1;
    const top = emptyTop(queryCount, search.k);
    const open: Cursor[] = [];
    for (let query = 0; query < queryCount; query++) {
      if (rowOf(search.liked, query).length > 0)
        open.push({ query, found: 0, pageSize: Math.min(search.k, MAX_PAGE) });
    }
    while (open.length > 0) {
      const cursors = open.splice(-BATCH_QUERIES);
      const pages = await this.#fetch(cursors.map((cursor) => this.#bodyOf(search, cursor)));
      open.push(...cursors.filter((cursor, place) => this.#take(search, cursor, pages[place], top)));
    }
    return top;
  }

  close(): Promise<void> {
    return this.#server.close();
  }

  #bodyOf(
    { liked, exclude, options }: ContentSearch,
    { query, pageSize, after }: Cursor,
  ): Record<string, unknown> {
    const idsOf = (rows: Int32Array): string[] => Array.from(rows, (row) => this.#ids.id(row));
    const like = {
      fields: this.#fields,
      like: idsOf(rowOf(liked, query)).map((id) => ({ _id: id })),
      min_term_freq: options.minTermFreq,
      min_doc_freq: options.minDocFreq,
      max_doc_freq: options.maxDocFreq,
      max_query_terms: options.maxQueryTerms,
      minimum_should_match: `${options.minimumShouldMatch}%`,
      boost_terms: Number(options.boostTerms),
    };
    const left = exclude ? [{ ids: { values: idsOf(rowOf(exclude, query)) } }] : [];
    return {
      query: { bool: { must: { more_like_this: like }, must_not: left } },
      size: pageSize,
      sort: ['_score', { row: 'desc' }],
      search_after: after,
      _source: false,
      track_total_hits: false,
    };
  }

  /** Returns whether the query needs another page. `allowed` is applied here, as it is too large to send. */
  #take({ k, allowed }: ContentSearch, cursor: Cursor, hits: Hit[], top: TopK): boolean {
    for (const hit of hits) {
      const row = this.#ids.indexOf(hit._id);
      if (row < 0 || allowed?.[row] === 0) continue;
      top.rows[cursor.query * k + cursor.found] = row;
      top.scores[cursor.query * k + cursor.found] = hit.sort[0];
      if (++cursor.found === k) return false;
    }
    if (hits.length < cursor.pageSize) return false;
    cursor.after = hits[hits.length - 1].sort;
    cursor.pageSize = Math.min(4 * cursor.pageSize, MAX_PAGE);
    return true;
  }

  /** Asks again only for the searches that were turned away or answered in part. */
  async #fetch(bodies: Record<string, unknown>[]): Promise<Hit[][]> {
    const action = `search ${this.#server.alias}`;
    const pages: Hit[][] = [];
    for (let attempt = 1, waiting = [...bodies.keys()]; ; attempt++) {
      const { responses } = await this.#server.send<{ responses: Answer[] }>(action, {
        method: 'POST',
        path: `/${this.#server.alias}/_msearch`,
        bulkBody: waiting.flatMap((place) => [{}, bodies[place]]),
      });
      const refusals: Refusal[] = [];
      waiting = waiting.filter((place, asked) => {
        const { hits, timed_out: late, _shards: shards, ...refusal } = responses[asked];
        if (hits && !late && !shards?.failed) pages[place] = hits.hits;
        else refusals.push(hits ? { error: 'only part of the index answered' } : refusal);
        return !pages[place];
      });
      if (waiting.length === 0) return pages;
      await this.#server.waitAfter(
        attempt,
        action,
        refusals.find((each) => !isTransient(each)) ?? refusals[0],
      );
    }
  }
}
