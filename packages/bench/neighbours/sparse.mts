// Times every item's 30 nearest neighbours by co-occurrence and by text, exact and approximate.
// Arguments: a model folder; and for text, a table of items and its text columns, comma-separated.
import { findSimilar, Recommender, withSession, type Similarity } from '../../sdk/src/internal.ts';

const [folder, source, text] = process.argv.slice(2);
const kinds: Similarity[] = [{ by: 'cooccurrence' }];
if (source) kinds.push({ by: 'text', items: { source, text: text.split(',') } });

for (const kind of kinds) {
  for (const approximate of [false, true]) {
    const model = await Recommender.load(folder);
    const start = performance.now();
    let [rows, report] = [0, {}];
    await withSession('local[*]', { name: 'similar' }, async (session) => {
      const options = {
        ...kind,
        n: 30,
        approximate,
        session,
        onApproximation: (made: object) => (report = made),
      };
      for await (const { length } of (await findSimilar(model, 'items', 'all', options)).batches)
        rows += length;
    });
    const seconds = Math.round(performance.now() - start) / 1000;
    console.log(JSON.stringify({ by: kind.by, approximate, seconds, rows, ...report }));
  }
}
