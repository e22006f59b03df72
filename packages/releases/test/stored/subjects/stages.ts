import { join } from 'node:path';
import { halfstep, type FittedPipeline } from '../library.ts';
import { SCORE_TOLERANCE, type Subject } from '../subject.ts';

const TRAINING = Array.from({ length: 30 }, (_, row) => ({
  label: row % 3 === 0 || row % 7 === 1,
  shelf: row === 5 ? 'rare' : ['maps', 'bread', 'maps', 'roses', 'maps'][row % 5],
  price: row % 8 === 0 ? -1 : 3 + ((row * 7) % 23),
  about: `The ${row % 3 === 0 ? 'Quick' : 'slow'}, ${['tides', 'ovens', 'seeds', 'tides tides'][row % 4]} of a year`,
}));

/** Between them they hold a gap, a marked gap, a rare value and unseen words. */
const FRESH = [
  { shelf: 'maps', price: 12, about: 'The Quick tides, tides of the year' },
  { shelf: 'unseen', price: -1, about: 'slow ovens; a comet' },
  { shelf: null, price: null, about: 'seeds' },
];

class OwnStage extends halfstep.Transformer {
  readonly kind = 'stored.Own';
}

/** Every kind of stage, with settings that differ from the defaults. Each writes a column of its own. */
function everyStage(): object[] {
  return [
    new halfstep.Imputer({ inputCol: 'price', outputCol: 'filled', strategy: 'median', missingValue: -1 }),
    new halfstep.SQLTransformer({ statement: 'SELECT *, sqrt(filled) AS root FROM __THIS__' }),
    new halfstep.RareCategoryBinner({
      inputCol: 'shelf',
      outputCol: 'binned',
      minCount: 2,
      otherLabel: 'else',
    }),
    new halfstep.StringIndexer({
      inputCol: 'binned',
      outputCol: 'index',
      stringOrderType: 'alphabetDesc',
      handleInvalid: 'keep',
    }),
    new halfstep.IndexToString({ inputCol: 'index', outputCol: 'letter', labels: ['a', 'b', 'c', 'd', 'e'] }),
    new halfstep.OneHotEncoder({
      inputCol: 'index',
      outputCol: 'hot',
      dropLast: false,
      handleInvalid: 'keep',
    }),
    new halfstep.RegexTokenizer({
      inputCol: 'about',
      outputCol: 'tokens',
      pattern: '\\w+',
      gaps: false,
      minTokenLength: 2,
      toLowercase: false,
    }),
    new halfstep.StopWordsRemover({
      inputCol: 'tokens',
      outputCol: 'words',
      stopWords: ['the', 'of'],
      caseSensitive: true,
    }),
    new halfstep.CountVectorizer({ inputCol: 'words', outputCol: 'counts', binary: true }),
    new halfstep.HashingTF({ inputCol: 'words', outputCol: 'hashes', numFeatures: 7 }),
    new halfstep.Word2Vec({
      inputCol: 'words',
      outputCol: 'meaning',
      vectorSize: 3,
      minCount: 2,
      maxIter: 5,
    }),
    new halfstep.VectorAssembler({ inputCols: ['root', 'hot', 'counts', 'meaning'], outputCol: 'joined' }),
    new halfstep.StandardScaler({ inputCol: 'joined', outputCol: 'scaled', withMean: true }),
    new halfstep.LogisticRegression({
      featuresCol: 'scaled',
      regParam: 0.1,
      threshold: 0.05,
      probabilityCol: 'chance',
    }),
  ];
}

export const stages: Subject = {
  tolerance: SCORE_TOLERANCE,
  async store(folder) {
    const fitted = await new halfstep.Pipeline(everyStage()).fit(halfstep.Frame.fromRows(TRAINING));
    await fitted.save(join(folder, 'pipeline.stage'));
    const arrays = [
      Uint8Array.of(0, 255, 7),
      Float64Array.of(0.25, NaN),
      Int32Array.of(-1, 2 ** 31 - 1),
      Float32Array.of(1.5),
    ];
    await new OwnStage({ text: 'Zoë 😀', nothing: null, most: Infinity, nested: { arrays } }).save(
      join(folder, 'own.stage'),
    );
  },
  async ask(folder) {
    const pipeline = await halfstep.loadStage<FittedPipeline>(join(folder, 'pipeline.stage'));
    halfstep.registerStage('stored.Own', OwnStage);
    const { state } = await halfstep.loadStage<{ state: { nested: { arrays: object[] } } }>(
      join(folder, 'own.stage'),
    );
    const weights = pipeline.stage(halfstep.LogisticRegressionModel).weights();
    return {
      transform: (await pipeline.transform(halfstep.Frame.fromRows(FRESH))).toRows(),
      // By name, because nearly equal weights may swap places.
      weights: Object.fromEntries(weights.map(({ feature, coefficient }) => [feature, coefficient])),
      synonyms: pipeline.stage(halfstep.Word2VecModel).findSynonyms('tides', 2),
      ownState: state,
      ownArrayTypes: state.nested.arrays.map((array) => array.constructor.name),
    };
  },
};
