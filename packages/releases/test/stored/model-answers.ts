import { halfstep, HERE, type Model } from './library.ts';
import type { Answers } from './subject.ts';

/** Ids that the model knows, and the name of a user. */
export interface Sample {
  readonly users: readonly string[];
  readonly items: readonly string[];
  readonly login: string;
}

/** Longer than any catalogue here, so that no tie is cut in two. */
const EVERY_ITEM = 1000;

export async function askModel(model: Model, { users, items, login }: Sample): Promise<Answers> {
  const [[user], [item]] = [users, items];
  const history = items.map((id, at) => ({ item: id, rating: 1 + at }));
  const pairs = [...users, 'nobody'].flatMap((each) => items.map((other) => ({ user: each, item: other })));
  return {
    // As text, because a setting has no tolerance.
    params: Object.fromEntries(Object.entries(model.params).map(([key, value]) => [key, String(value)])),
    counts: { users: model.userFactors.length, items: model.itemFactors.length },
    factors: [model.userFactors, model.itemFactors].map((rows) => [rows[0], rows.at(-1)]),
    history: await halfstep.sql(
      `SELECT count(*) AS rows, md5(string_agg(concat_ws(' ', "user", item, rating::DOUBLE), ',' ORDER BY "user", item)) AS digest FROM history`,
      { ...HERE, model },
    ),
    predict: model.predict(user, item),
    transform: await model.transform(pairs),
    recommend: await model.recommendForUserSubset([...users, login], 5, HERE),
    recommendSeen: await model.recommendForUserSubset([user], 5, { ...HERE, includeSeen: true }),
    recommendUsers: await model.recommendForItemSubset([item], 3, HERE),
    bestForAll: (await model.recommendForAllUsers(1, HERE)).map(({ user: id, recommendations: [best] }) => [
      id,
      best.item,
      best.rating,
    ]),
    foldIn: await model.recommendForHistory(history, 5, HERE),
    foldInUnrated: await model.recommendForHistory(items, 5, HERE),
    similarItems: await model.similarItems(item, 3, HERE),
    similarUsers: await model.similarUsers(user, 3, HERE),
    explain: await explain(model, user, item),
    coldUser: await coldList(model),
  };
}

/** Terms go by name, because those near 0 may swap places. */
export async function explain(model: Model, user: string, item: string): Promise<object> {
  const explanation = await model.explain(user, item);
  const nameOf = (term: (typeof explanation.contributions)[number]): string =>
    [term.kind, term.item, term.label].join();
  const contributions = explanation.contributions.toSorted((left, right) =>
    nameOf(left) < nameOf(right) ? -1 : 1,
  );
  return { ...explanation, contributions };
}

/** The order of ties in popularity is no promise, so the scores' order and each item's score are kept apart. */
async function coldList(model: Model): Promise<object> {
  const [{ recommendations }] = await model.recommendForUserSubset(['nobody'], EVERY_ITEM, {
    ...HERE,
    coldUsers: 'popular',
  });
  return {
    scores: recommendations.map(({ rating }) => rating),
    items: recommendations
      .toSorted((left, right) => (left.item < right.item ? -1 : 1))
      .map(({ item, rating }) => [item, rating]),
  };
}
