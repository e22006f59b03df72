import type { Block } from '@halfstep/executor';
import { Frame, Word2Vec } from '@halfstep/features';
import { countTerms, loadAnalyzer, textSpace, type Corpus, type TextField } from '@halfstep/search';
import type { RankerSettings } from '../settings.ts';
import type { Roles } from './read-profile.ts';

interface Described {
  readonly frame: Frame;
  readonly roles: Roles;
}

/** `words` and `meanings` have a row for each item, then one for each user, then a blank one for a new user. */
export interface TextBlocks {
  /** Each item's words, categories and tags, counted column by column. */
  readonly terms?: Block;
  /** TF-IDF vectors of all the text of each item and user. */
  readonly words?: Block;
  /** Word2Vec vectors of the same, of length 1. */
  readonly meanings?: Block;
}

export function contentColumns({ text, categorical, list }: Roles): string[] {
  return [...text, ...categorical, ...list];
}

export function corpusOf({ frame, roles }: Described, size: number): Corpus {
  const fields = contentColumns(roles).map((name): TextField => ({
    name,
    kind: roles.text.includes(name) ? 'text' : 'keyword',
    values: frame.column(name, 'text', 'list').values,
  }));
  return { size, fields };
}

export async function textBlocks(
  items: Described | undefined,
  users: Described | undefined,
  { word2vec, seed }: RankerSettings,
  signal?: AbortSignal,
): Promise<TextBlocks> {
  if (!items || contentColumns(items.roles).length === 0) return {};
  const itemCount = items.frame.rowCount - 1;
  const terms = await countTerms(corpusOf(items, itemCount));
  const userTexts = users?.roles.text.length ? joined(users.frame, users.roles.text) : [];
  if (userTexts.length === 0 && !word2vec) return { terms };

  const values = [...joined(items.frame, contentColumns(items.roles)).slice(0, itemCount), ...userTexts];
  const fields = [{ name: 'text', kind: 'text', values } as const];
  const counts = userTexts.length > 0 ? await countTerms({ size: values.length, fields }) : undefined;
  const words = counts && { ...textSpace(counts).vectors, width: counts.width };
  if (!word2vec) return { terms, words };

  const analyze = await loadAnalyzer();
  const sentences = new Frame([['text', { kind: 'list', values: values.map((text) => analyze(text)) }]]);
  const model = await new Word2Vec({ ...word2vec, inputCol: 'text', seed }).fit(sentences, { signal });
  const { width, values: vectors } = (await model.transform(sentences)).column('text', 'dense');
  for (let start = 0; start < vectors.length; start += width) {
    const vector = vectors.subarray(start, start + width);
    const length = Math.hypot(...vector) || 1;
    vector.forEach((value, at) => (vector[at] = value / length));
  }
  return { terms, words, meanings: { vectors, width: Int32Array.of(width) } };
}

function joined(frame: Frame, names: readonly string[]): string[] {
  const columns = names.map((name) => frame.column(name, 'text', 'list').values);
  return Array.from({ length: frame.rowCount }, (_, row) =>
    columns.flatMap((values) => values[row] ?? []).join(' '),
  );
}
