import { formatCount, quoteValue } from '@halfstep/errors';
import { checkSimilarPublishable, findSimilar, SIMILAR_BY, type Similarity } from '@halfstep/serving';
import { Option } from 'commander';
import { examples, MODEL_HELP, type AddCommand, type Context } from '../context.ts';
import { chooseOne, usageError } from '../flags.ts';
import { addListFlags, deliver, listOptionsOf, type ListFlags } from '../list-flags.ts';
import { SOURCE_HELP } from '../source-flags.ts';

interface SimilarFlags extends ListFlags, Pick<Similarity, 'by' | 'minScore' | 'approximate'> {
  readonly item?: string[];
  readonly user?: string[];
  readonly allItems?: boolean;
  readonly items?: string;
  readonly idCol?: string;
  readonly text?: string[];
  readonly keywords?: string[];
  readonly delimiter?: string;
  readonly encoding?: string;
}

export const addSimilar: AddCommand = (program, context) => {
  const command = program
    .command('similar')
    .description('list the nearest items or users')
    .argument('<model>', MODEL_HELP)
    .option('--item <id...>', 'these items, by id or name')
    .option('--user <id...>', 'these users, by id or name')
    .option('--all-items', 'every item')
    .addOption(new Option('--by <what>', 'what to take the cosine of').choices(SIMILAR_BY).default('factors'))
    .option('--min-score <cosine>', 'leave out neighbours that score less', parseScore)
    .option('--approximate', 'miss about 1 neighbour in 20 where that saves time, and report the recall');
  addListFlags(command)
    .optionsGroup('With --by text:')
    .option('--items <source>', `a table of items in place of the model's own: ${SOURCE_HELP}`)
    .option('--text <column...>', 'columns of prose or names, split into words')
    .option('--keywords <column...>', 'columns of categories or comma-separated tags, matched as written')
    .option('--id-col <column>', 'the column of item ids; detected by default')
    .option('--delimiter <text>', 'what separates the columns; detected by default')
    .option('--encoding <name>', 'such as windows-1252; detected by default')
    .addHelpText(
      'after',
      examples(
        'similar model --item 318',
        'similar model --item 318 --by text --items movies.csv --text title genres',
        'similar model --all-items --by cooccurrence -n 30 --min-score 0.1 --out similar.parquet',
      ),
    )
    .action(async (folder: string, flags: SimilarFlags) => {
      const side = chooseOne(flags, ['item', 'user', 'allItems']) === 'user' ? 'users' : 'items';
      const options = { ...similarityOf(flags, context), ...(await listOptionsOf(flags, side, context)) };
      const model = await context.openModel(folder);
      if (flags.out !== undefined) await checkSimilarPublishable(model, options);
      await context.withSession('similar', async (session) => {
        const names = flags.item ?? flags.user ?? 'all';
        const table = await findSimilar(model, side, names, { ...options, session, signal: context.signal });
        await deliver(table, flags, context);
      });
    });
};

function parseScore(text: string): number {
  if (text.trim() !== '' && Math.abs(Number(text)) <= 1) return Number(text);
  throw usageError(`--min-score is ${quoteValue(text)}, but a cosine is a number from -1 to 1.`);
}

function similarityOf(flags: SimilarFlags, context: Context): Similarity {
  const { by, minScore, approximate, items: source, idCol, text, keywords, delimiter, encoding } = flags;
  const reading = { idCol, text, keywords, delimiter, encoding };
  if (by !== 'text' && [source, ...Object.values(reading)].some((value) => value !== undefined))
    throw usageError('--items and the flags that describe it are read only with --by text.');
  if (source === undefined && Object.values(reading).some((value) => value !== undefined))
    throw usageError(
      "--text, --keywords and their like describe a table of items. Give --items, or leave them out to use the model's own.",
    );
  return {
    by,
    minScore,
    approximate,
    items: source === undefined ? undefined : { source, ...reading },
    onApproximation: ({ method, recall, sampled }) =>
      context.note(
        sampled === 0
          ? 'No approximation would save time here, so the search is exact: recall 1'
          : `Approximating by ${method}: recall ${recall.toFixed(3)} on an exact sample of ${formatCount(sampled)}`,
      ),
  };
}
