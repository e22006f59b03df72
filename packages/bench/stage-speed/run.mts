// Times one stage on generated data: run.mts logistic|word2vec
import { LocalExecutor } from '../../executor/src/index.ts';
import {
  fitLogistic,
  Frame,
  logisticSchema,
  Word2Vec,
  type TrainingBlock,
} from '../../features/src/index.ts';
import { makeExamples } from '../../features/test/examples.ts';
import { SeededRandom } from '../../kernel/src/index.ts';
import { toShared } from '../../resources/src/typed-arrays.ts';

async function timed(name: string, work: () => Promise<string>): Promise<void> {
  const start = performance.now();
  const outcome = await work();
  console.log(`${name}: ${((performance.now() - start) / 1000).toFixed(1)} s, ${outcome}`);
}

async function logistic(): Promise<void> {
  const made = makeExamples({ rows: 3_000_000, blockRows: 50_000, denseWidth: 40, sparseWidth: 200 });
  const blocks = made.blocks.map(
    (block) =>
      Object.fromEntries(
        Object.entries(block).map(([name, column]) => [name, toShared(column)]),
      ) as TrainingBlock,
  );
  const executor = new LocalExecutor(new URL('../../features/test/linear-thread.js', import.meta.url), 2);
  const session = await executor.open({ name: 'logistic' });
  for (const params of [{ regParam: 0.001 }, { regParam: 0.001, elasticNetParam: 0.5 }]) {
    await timed(JSON.stringify(params), async () => {
      const fit = await fitLogistic({ ...made, blocks }, logisticSchema.parse(params), { session });
      return `${fit.objectiveHistory.length - 1} iterations, converged ${fit.converged}`;
    });
  }
  await executor.close();
}

async function word2vec(): Promise<void> {
  const random = new SeededRandom(1);
  const vocabulary = Array.from({ length: 50_000 }, (_, rank) => `w${rank}`);
  const zipfWord = (): string => vocabulary[Math.floor(vocabulary.length ** random.uniform())];
  const texts = Frame.fromRows(
    Array.from({ length: 500_000 }, () => ({
      words: Array.from({ length: random.between(4, 12) }, zipfWord),
    })),
  );
  await timed('word2vec', async () => {
    const model = await new Word2Vec({ inputCol: 'words' }).fit(texts);
    return `${model.state.vocabulary.length} words`;
  });
}

await (process.argv[2] === 'word2vec' ? word2vec() : logistic());
