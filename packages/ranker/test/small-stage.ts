import { AlsModel, alsSchema, resolveParams } from '@halfstep/als';
import { IdDictionary } from '@halfstep/interactions';
import { allRows, joinRows } from '@halfstep/kernel';
import { PagedArray, PagedMatrix, PagedRows } from '@halfstep/resources';
import { countTerms } from '../../search/src/index.ts';
import { FirstStage } from '../src/first-stage.ts';
import { emptyProfile } from '../src/profiles/encoder.ts';
import { rankerSchema } from '../src/settings.ts';
import type { CandidateSource } from '../src/sources/source.ts';

/** Six users in two groups, of items 0 to 2 and of items 3 to 5. Everyone dislikes item 6, and only its table knows item 7. */
const LIKED = [
  [0, 1],
  [0, 1, 2],
  [0, 2],
  [3, 4],
  [3, 4, 5],
  [0, 3],
];
const TITLES = ['red fox', 'red hen', 'red ant', 'blue jay', 'blue tit', 'blue cod', 'grey owl', 'red kite'];
const idsUpTo = (count: number) => IdDictionary.of(Array.from(allRows(count), String));

export async function smallStage(sources: string[], settings = {}, own?: CandidateSource[]) {
  const history = joinRows(LIKED.map((items) => [...items, 6]));
  const als = new AlsModel({
    params: resolveParams(alsSchema.parse({ rank: 2 }), { rowCount: 20, hasRating: false }),
    users: {
      ids: idsUpTo(6),
      factors: PagedMatrix.of(Float32Array.of(1, 0, 1, 0, 1, 0, 0, 1, 0, 1, 1, 1), 2),
    },
    items: {
      ids: idsUpTo(7),
      factors: PagedMatrix.of(Float32Array.of(9, 1, 8, 2, 7, 3, 1, 9, 2, 8, 3, 7, -1, -1), 2),
    },
    history: PagedRows.of({
      ...history,
      values: Float32Array.from(history.columns, (item) => (item === 6 ? -1 : 1)),
    }),
    meanRating: 1,
  });
  const [users, items] = [emptyProfile(6), emptyProfile(8)];
  const terms = await countTerms({ size: 8, fields: [{ name: 'title', kind: 'text', values: TITLES }] });
  // The higher an item's row, the more lately it was taken.
  const ages = Int32Array.from(LIKED.flat(), (item) => (6 - item) * 86_400);
  const plan = {
    sources,
    settings: rankerSchema.parse({ candidates: 3, curators: ['4'], trendingDays: 0.5, ...settings }),
    layout: { hasTime: true, content: ['title'], users: users.layout, items: items.layout },
  };
  const blocks = {
    known: { eligible: new Uint8Array(8).fill(1), ages: PagedArray.of(ages) },
    users: users.block,
    items: items.block,
    terms,
  };
  return new FirstStage({ plan, als, catalogue: { ids: idsUpTo(8) }, blocks }, { sources: own });
}
