import { findSimilar, Recommender } from '@halfstep/sdk/internal';
import { examples, type AddCommand } from '../context.ts';
import { chooseOne } from '../flags.ts';
import { addListFlags, deliver, listOptionsOf, type ListFlags } from '../list-flags.ts';

interface SimilarFlags extends ListFlags {
  readonly item?: string[];
  readonly user?: string[];
  readonly allItems?: boolean;
}

export const addSimilar: AddCommand = (program, context) => {
  const command = program
    .command('similar')
    .description('list the nearest items or users')
    .argument('<model>', 'a model folder')
    .option('--item <id...>', 'these items, by id or name')
    .option('--user <id...>', 'these users, by id or name')
    .option('--all-items', 'every item')
    .addHelpText(
      'after',
      examples('similar model --item 318', 'similar model --all-items -n 30 --out similar.parquet'),
    );
  addListFlags(command).action(async (folder: string, flags: SimilarFlags) => {
    const side = chooseOne(flags, ['item', 'user', 'allItems']) === 'user' ? 'users' : 'items';
    const list = await listOptionsOf(flags, side, context);
    const model = await Recommender.load(folder);
    await context.withSession('similar', (session) =>
      deliver(
        findSimilar(model, side, flags.item ?? flags.user ?? 'all', { ...list, session }),
        flags,
        context,
      ),
    );
  });
};
