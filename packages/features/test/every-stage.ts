import * as stages from '../src/index.ts';

export const repos = stages.Frame.fromRows(
  Array.from({ length: 24 }, (_, row) => ({
    label: row % 4 === 0 || row === 1,
    language: row === 5 ? 'cobol' : ['go', 'rust', null][row % 3],
    stars: row % 7 === 0 ? null : row * row,
    about: `The ${row % 4 === 0 ? 'fast' : 'slow'} ${['web server', 'parser'][row % 5 === 0 ? 1 : 0]}`,
  })),
);

/** The pipeline that fixtures/pipeline-v1.stage was saved from. */
export const everyStage = new stages.Pipeline([
  new stages.SQLTransformer({ statement: 'SELECT *, ln(1 + stars) AS size FROM __THIS__' }),
  new stages.Imputer({ inputCol: 'size' }),
  new stages.RareCategoryBinner({ inputCol: 'language', minCount: 2 }),
  new stages.StringIndexer({ inputCol: 'language', handleInvalid: 'keep' }),
  new stages.IndexToString({ inputCol: 'language', outputCol: 'binned' }),
  new stages.OneHotEncoder({ inputCol: 'language' }),
  new stages.RegexTokenizer({ inputCol: 'about' }),
  new stages.StopWordsRemover({ inputCol: 'about', stopWords: ['the'] }),
  new stages.CountVectorizer({ inputCol: 'about', outputCol: 'word' }),
  new stages.HashingTF({ inputCol: 'about', outputCol: 'hash', numFeatures: 1 }),
  new stages.Word2Vec({ inputCol: 'about', outputCol: 'meaning', vectorSize: 2 }),
  new stages.VectorAssembler({ inputCols: ['size', 'language', 'word', 'hash', 'meaning'] }),
  new stages.StandardScaler({ inputCol: 'features' }),
  new stages.LogisticRegression({ regParam: 0.05, elasticNetParam: 0.5 }),
]);
