import { IdDictionary } from '@halfstep/interactions';
import { ServerIndex, type ServerOptions } from '@halfstep/search';
import type { Attachments } from './first-stage.ts';
import { profileAsOf } from './profiles/as-of.ts';
import type { ProfileTable } from './profiles/read-profile.ts';
import { corpusOf } from './profiles/texts.ts';

/** Indexes the items table once for a whole job. Every fit then searches it in the rows of its own catalogue. */
export async function indexOnServer(
  server: ServerOptions,
  table: ProfileTable,
): Promise<NonNullable<Attachments['openServer']>> {
  const ids = IdDictionary.of(table.ids);
  const { frame } = await profileAsOf(table, { ids, counts: [], cutoff: undefined, signal: server.signal });
  const corpus = corpusOf({ frame, roles: table.roles }, ids.size);
  await (await ServerIndex.build(server, ids, corpus)).close();
  const fields = corpus.fields.map(({ name, kind }) => ({ name, kind }));
  return (catalogue) => ServerIndex.open(server, catalogue.ids, fields);
}
