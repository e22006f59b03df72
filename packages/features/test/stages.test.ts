import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { SeededRandom } from '../../kernel/src/index.ts';
import * as stages from '../../sdk/src/index.ts';
import { unpackStage } from '../src/stages/load-stage.ts';
import { packStage } from '../src/stages/packed-stage.ts';
import { everyStage, repos } from './every-stage.ts';

const { Frame, loadStage } = stages;
const folder = await mkdtemp(join(tmpdir(), 'stages-test-'));
afterAll(() => rm(folder, { recursive: true }));
const model = await everyStage.fit(repos);
const scored = await model.transform(repos);

async function apply(stage, rows, newRows = rows) {
  const fitted = await new stages.Pipeline([stage]).fit(Frame.fromRows(rows));
  return (await fitted.transform(Frame.fromRows(newRows))).toRows();
}

describe('a pipeline', { timeout: 30_000 }, () => {
  test('learns, and names its weights', () => {
    const classifier = model.stage(stages.LogisticRegressionModel);
    expect(classifier.evaluate(scored).areaUnderROC).toBeGreaterThan(0.95);
    expect(classifier.weights().find(({ feature }) => feature === 'word_fast')!.coefficient).toBeGreaterThan(
      0,
    );
    expect(scored.column('features').names.slice(0, 4)).toEqual([
      'size',
      'language_go',
      'language_rust',
      'language___other',
    ]);
  });

  test('gives a row the same result alone, and takes no rows', async () => {
    expect((await model.transform(Frame.fromRows(repos.toRows().slice(2, 3)))).toRows()).toEqual([
      scored.toRows()[2],
    ]);
    expect((await model.transform(repos.filter(() => false))).toRows()).toEqual([]);
  });

  test('is the same after saving or packing', async () => {
    const path = join(folder, 'new', 'model.stage');
    await model.save(path);
    const { json, arrays } = packStage(model);
    for (const copy of [
      await loadStage(path),
      unpackStage({ json: JSON.parse(JSON.stringify(json)), arrays }),
    ])
      expect((await copy.transform(repos)).toRows()).toEqual(scored.toRows());
    await expect(loadStage(path, stages.ImputerModel)).rejects.toThrow(
      'is a PipelineModel, not a ImputerModel',
    );
  });

  test('opens from format 1', async () => {
    const saved = await loadStage(fileURLToPath(new URL('fixtures/pipeline-v1.stage', import.meta.url)));
    const { values } = (await saved.transform(repos)).column('probability', 'number');
    expect([...values.subarray(0, 3)]).toEqual(
      [0.903681, 0.38136, 0.183685].map((value) => expect.closeTo(value, 5)),
    );
  });
});

describe('saved stages', () => {
  class Constant extends stages.Transformer {
    readonly kind = 'test.Constant';
    async transform(frame) {
      return frame.with('constant', { kind: 'number', values: this.state });
    }
  }

  test('of your own load once registered', async () => {
    const path = join(folder, 'own');
    await new stages.PipelineModel([new Constant(Float64Array.of(0, 7).subarray(1))]).save(path);
    await expect(loadStage(path)).rejects.toThrow('call registerStage');
    stages.registerStage('test.Constant', Constant);
    expect((await (await loadStage(path)).transform(Frame.fromRows([{ a: 1 }]))).toRows()).toEqual([
      { a: 1, constant: 7 },
    ]);
    expect(() => stages.registerStage('HashingTF', Constant)).toThrow('built-in');
    expect(() => packStage(new Constant({ seen: new Map() }))).toThrow('holds a Map');
  });

  test('keep any state', () => {
    stages.registerStage('test.Constant', Constant);
    const key = fc.constantFrom('a', '$array', '$number', '$$', '');
    const state = fc.object({
      key,
      values: [fc.string(), fc.double().map((x) => x + 0), fc.constant(null), fc.int32Array()],
    });
    const property = fc.property(state, (original) => {
      const { json, arrays } = packStage(new Constant(original));
      expect(unpackStage({ json: JSON.parse(JSON.stringify(json)), arrays }).state).toEqual(original);
    });
    fc.assert(property, { seed: 1 });
  });

  test('replace only a stage, and only on request', async () => {
    const [path, other] = [join(folder, 'twice'), join(folder, 'notes.txt')];
    await model.save(path);
    await expect(model.save(path)).rejects.toThrow('overwrite: true');
    await new stages.HashingTF({ inputCol: 'a' }).save(path, { overwrite: true });
    expect(await loadStage(path)).toBeInstanceOf(stages.HashingTF);
    await writeFile(other, 'mine');
    await expect(model.save(other, { overwrite: true })).rejects.toThrow('will not be replaced');
    await expect(loadStage(other)).rejects.toThrow('not a saved stage');
  });

  test('are refused when cut, newer or missing', async () => {
    const path = join(folder, 'bad');
    await expect(loadStage(path)).rejects.toThrow('no such file');
    await model.save(path);
    const text = await readFile(path, 'latin1');
    await writeFile(path, text.slice(0, -1), 'latin1');
    await expect(loadStage(path)).rejects.toThrow('fails its checksum');
    await writeFile(path, text.replace('stage 1', 'stage 2'), 'latin1');
    await expect(loadStage(path)).rejects.toThrow('format version 2');
  });
});

test('rare values share a label, in text and in lists', async () => {
  const rows = [
    { a: 'x', b: ['p', 'q'] },
    { a: 'x', b: ['p'] },
    { a: 'y', b: null },
  ];
  const binner = new stages.RareCategoryBinner({ inputCols: ['a', 'b'], minCount: 2 });
  expect(await apply(binner, rows, [...rows, { a: null, b: ['new'] }])).toEqual([
    { a: 'x', b: ['p', '__other'] },
    { a: 'x', b: ['p'] },
    { a: '__other', b: null },
    { a: null, b: ['__other'] },
  ]);
});

test.each([
  ['Imputer', { inputCol: 'a', stratgy: 'mean' }, [], 'Did you mean strategy?'],
  ['Imputer', { inputCol: 'a', strategy: 'max' }, [], 'strategy is "max", but must be one of'],
  ['Imputer', { inputCols: ['a', 'b'], outputCols: ['c'] }, [], 'as many different outputCols'],
  ['Imputer', { inputCol: 'a' }, [{ a: null }], 'no value to take the mean of'],
  ['HashingTF', undefined, [], 'HashingTF: inputCol is missing'],
  ['RegexTokenizer', { inputCol: 'a', pattern: '(' }, [], 'pattern of RegexTokenizer'],
  ['StringIndexer', { inputCol: 'a' }, [{ a: 'x' }, { a: null }], 'Row 2 has null in the column "a"'],
  ['IndexToString', { inputCol: 'a', labels: ['x'] }, [{ a: 1 }], 'not an index from 0 to 0'],
  ['OneHotEncoder', { inputCol: 'a' }, [{ a: 1e9 }], 'Put a StringIndexer first'],
  ['VectorAssembler', { inputCols: ['a'] }, [{ a: 1 }, { a: null }], 'Put an Imputer first'],
  ['StandardScaler', { inputCol: 'a' }, [{ a: 1 }], 'Make a vector with VectorAssembler'],
  ['Word2Vec', { inputCol: 'a' }, [{ a: ['x'] }], "Lower Word2Vec's minCount"],
  ['LogisticRegression', {}, [{ features: [1], label: 0.5 }], 'a label must be 0 or 1'],
])('%s explains bad input %#', async (name, params, rows, message) => {
  await expect(async () => apply(new stages[name](params), rows)).rejects.toThrow(message);
});

test('a model refuses vectors of another width', async () => {
  await expect(
    apply(new stages.StandardScaler({ inputCol: 'a' }), [{ a: [1] }], [{ a: [1, 2] }]),
  ).rejects.toThrow('fitted on 1');
});

describe('Word2Vec', () => {
  const random = new SeededRandom(1);
  const texts = Frame.fromRows(
    Array.from({ length: 1500 }, (_, row) => ({
      words: Array.from({ length: 6 }, () => 'abcde'[row % 5] + random.between(1, 6)),
    })),
  );
  const fit = (params = {}, options = {}) =>
    new stages.Word2Vec({ inputCol: 'words', vectorSize: 10, ...params }).fit(texts, options);

  test('finds the words of the same topic', async () => {
    const trained = await fit();
    for (const word of trained.state.vocabulary) {
      const synonyms = trained.findSynonyms(word, 5).map((synonym) => synonym.word);
      expect(synonyms.filter((other) => other[0] === word[0] && other !== word)).toHaveLength(5);
    }
    expect(() => trained.findSynonyms('zzz', 1)).toThrow('not in the vocabulary');
  });

  test('averages over all tokens, known or not', async () => {
    const trained = await fit({ maxIter: 0 });
    const [{ word, vector }] = trained.getVectors().toRows();
    const averaged = await trained.transform(Frame.fromRows([{ words: [word, 'zzz'] }, { words: [] }]));
    expect(averaged.toRows()).toEqual([
      { words: vector.map((value) => value / 2) },
      { words: Array(10).fill(0) },
    ]);
    expect(trained.findSynonyms(vector, 1)).toEqual([{ word, similarity: expect.closeTo(1, 6) }]);
  });

  test('follows its seed and its signal, and takes a single word', async () => {
    const { vectors } = (await fit()).state;
    expect((await fit()).state.vectors).toEqual(vectors);
    expect((await fit({ seed: 1 })).state.vectors).not.toEqual(vectors);
    await expect(fit({}, { signal: AbortSignal.abort(new Error('enough')) })).rejects.toThrow('enough');
    expect(
      await apply(new stages.Word2Vec({ inputCol: 'a', minCount: 1 }), [{ a: ['x', 'x'] }]),
    ).toHaveLength(1);
  });
});

describe('a wrong argument', () => {
  const wrong = (value?: unknown) => value as never;

  test('is refused by every fit and transform', async () => {
    for (const stage of [everyStage, model, ...everyStage.stages, ...model.stages]) {
      const call = (frame: unknown, options?: object) =>
        'fit' in stage ? stage.fit(wrong(frame), options) : stage.transform(wrong(frame), options);
      await expect(call([{ stars: 1 }])).rejects.toThrow(
        new RegExp(`^${stage.constructor.name}.*Frame.fromRows`),
      );
      await expect(call(Promise.resolve(repos))).rejects.toThrow('is an await missing?');
      await expect(call(repos, { singal: 1 })).rejects.toThrow('Did you mean signal?');
    }
  });

  test.each<[string | RegExp, () => unknown]>([
    ['Did you mean kinds?', () => Frame.read('x.csv', wrong({ kind: {} }))],
    ['Did you mean timeFormat?', () => Frame.read('x.csv', wrong({ timeformat: 'seconds' }))],
    [/separator is not a setting.*listSeparator/, () => Frame.read('x.csv', wrong({ separator: ';' }))],
    ['header is "no", but must be true or false', () => Frame.read('x.csv', wrong({ header: 'no' }))],
    ['password is given, but must be text', () => Frame.read('x.csv', wrong({ password: 1234 }))],
    ['must be an array of rows', () => Frame.fromRows(wrong({ stars: [1] }))],
    ['use Frame.fromRows', () => new Frame(wrong([{ stars: 1 }]))],
    ['select(...names)', () => repos.select(wrong(['label']))],
    ['is a list of 3, but must be { kind, values }', () => repos.with('x', wrong([1, 2, 3]))],
    ['must be a function', () => repos.filter(wrong('stars > 1'))],
    [
      'overwrite is "false", but must be true or false',
      () => model.save(join(folder, 'x'), wrong({ overwrite: 'false' })),
    ],
    ['the path is missing', () => model.save(wrong())],
    ['the path is missing', () => loadStage(wrong())],
    ['Did you mean numHashTables?', () => new stages.MinHashLSH(wrong({ numHashTable: 20 }))],
    ['bucketLength is missing', () => new stages.BucketedRandomProjectionLSH(wrong())],
    ['is an await missing?', () => new stages.MinHashLSH().fit(wrong(Promise.resolve([])))],
    [
      'Did you mean maxPerItem?',
      () => new stages.MinHashLSH().fit([]).approxSimilarityJoin([], 1, wrong({ maxperitem: 1 })),
    ],
    ['Row 1 has the score 1 and the label 0.9', () => stages.curveAreas([1, 0], [0.9, 0.2])],
  ])('is refused: %s', async (message, call) => {
    await expect(async () => call()).rejects.toThrow(message);
  });
});
