import { InputError, quoteValue } from '@halfstep/errors';
import type { RankerSettings } from '../settings.ts';
import { alsSource } from './als.ts';
import { contentSource } from './content.ts';
import { SOURCE_NAMES, type SourceName } from './names.ts';
import { cooccurrenceSource, similarUsersSource } from './neighbours.ts';
import { curationSource, popularitySource, trendingSource } from './non-personalised.ts';
import type { CandidateSource } from './source.ts';

const BUILT_IN: readonly CandidateSource[] = [
  alsSource,
  popularitySource,
  trendingSource,
  curationSource,
  cooccurrenceSource,
  similarUsersSource,
  contentSource,
];

const MAX_OWN_SOURCES = 32;
const RESERVED: readonly string[] = [...SOURCE_NAMES, 'ranker', 'popular'];

/** The names of the sources that a job uses: those it asks for or else all that can work, then the user's own. */
export function chooseSources(
  { sources, curators }: RankerSettings,
  data: { readonly hasTime: boolean; readonly hasItems: boolean; readonly hasContent: boolean },
  own: readonly CandidateSource[] = [],
): string[] {
  const lacks: Partial<Record<SourceName, string | false>> = {
    trending: !data.hasTime && 'times. Name their column with interactions.timeCol',
    curation: !curators && 'curators. List their ids in ranker.curators',
    content:
      !data.hasContent &&
      (data.hasItems
        ? 'words, and the items table has no column in use for them. Name some in items.text, items.categorical or items.list'
        : 'an items table with text, categorical or list columns. Give one'),
  };
  const impossible = sources?.find((name) => lacks[name]);
  if (impossible) {
    throw new InputError(
      'BAD_SETTING',
      `ranker.sources has ${impossible}, which needs ${lacks[impossible]}, or leave the source out.`,
    );
  }
  if (own.length > MAX_OWN_SOURCES)
    throw new InputError('BAD_SOURCE', `${own.length} sources are over the limit of ${MAX_OWN_SOURCES}.`);
  own.forEach(({ name }, index) => {
    const isTaken = RESERVED.includes(name) || own.findIndex((other) => other.name === name) < index;
    if (typeof name === 'string' && /^[a-z]\w{0,39}$/i.test(name) && !isTaken) return;
    throw new InputError(
      'BAD_SOURCE',
      `A source cannot be named ${quoteValue(name)}. Give it a word of up to 40 letters and digits that no other source has.`,
    );
  });
  const builtIn = SOURCE_NAMES.filter((name) => (sources ? sources.includes(name) : !lacks[name]));
  return [...builtIn, ...own.map(({ name }) => name)];
}

export function findSource(name: string, own: readonly CandidateSource[] = []): CandidateSource {
  const source = [...BUILT_IN, ...own].find((each) => each.name === name);
  if (source) return source;
  throw new InputError(
    'UNKNOWN_SOURCE',
    `The model ranks with the source ${quoteValue(name)}, which is not built in. Use the library, and give it that source: ALSModel.load(folder, { sources }).`,
  );
}
