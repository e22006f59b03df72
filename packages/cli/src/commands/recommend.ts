import {
  checkPublishable,
  recommend,
  recommendForAllUsers,
  recommendForItems,
  type ListOptions,
  type ServedModel,
} from '@halfstep/serving';
import type { ResultTable } from '@halfstep/tables';
import { Option } from 'commander';
import { examples, MODEL_HELP, type AddCommand } from '../context.ts';
import { chooseOne, usageError } from '../flags.ts';
import { parseEvent } from '../history-flag.ts';
import { addListFlags, deliver, listOptionsOf, type ListFlags } from '../list-flags.ts';

interface RecommendFlags extends ListFlags {
  readonly user?: string[];
  readonly allUsers?: boolean;
  readonly item?: string[];
  readonly allItems?: boolean;
  readonly history?: string[];
  readonly visitor?: boolean;
  readonly includeSeen?: boolean;
  readonly coldUsers?: 'popular' | 'skip' | 'error';
}

export const addRecommend: AddCommand = (program, context) => {
  const command = program
    .command('recommend')
    .description('list the best items for users, or the best users for items')
    .argument('<model>', MODEL_HELP)
    .option('--user <id...>', 'these users, by id or name')
    .option('--all-users', 'every user')
    .option('--item <id...>', 'users for these items, by id or name')
    .option('--all-items', 'users for every item')
    .option(
      '--history <id...>',
      'what a new user, or one --user, has just done: ID, ID=RATING, ID=EVENT or ID=EVENT:RATING, each with or without @TIME; a bare id counts as the top training rating (1 if implicit)',
    )
    .option('--visitor', 'someone of whom nothing is known, who gets the most popular items')
    .option('--include-seen', 'keep the pairs that the model was trained on, as Spark does')
    .option('--no-include-seen', "leave them out, whatever the model's job says")
    .addOption(
      new Option(
        '--cold-users <what>',
        'what an unknown user gets (default: popular, or error for a --history of unknown items)',
      ).choices(['popular', 'skip', 'error']),
    )
    .addHelpText(
      'after',
      examples(
        'recommend model --user 42 7 -n 5',
        'recommend model --all-users -n 30 --out top.parquet',
        'recommend model --history 318=5 296=4.5',
        'recommend shop --user 42 --history 318=cart --filter category=shoes --max-per brand=2',
      ),
    );
  addListFlags(command).action(async (folder: string, flags: RecommendFlags) => {
    if (flags.history && flags.user && flags.user.length > 1)
      throw usageError('--history is what one user has just done. Give one --user, or none.');
    const whom = flags.history ? { ...flags, user: undefined } : flags;
    const asked = chooseOne(whom, ['user', 'allUsers', 'item', 'allItems', 'history', 'visitor']);
    const list = await listOptionsOf(
      flags,
      asked === 'item' || asked === 'allItems' ? 'users' : 'items',
      context,
    );
    const model = await context.openModel(folder);
    // Lists of users come from the factors alone.
    const lister = asked === 'item' || asked === 'allItems' ? (model.vectors ?? model) : model;
    if (flags.out !== undefined) await checkPublishable(lister);
    if (model.history.entryCount === 0 && !flags.includeSeen && asked !== 'history')
      context.warn('An imported model holds no ratings, so what users have already seen stays in the lists.');
    await context.withSession('recommend', (session) =>
      deliver(tableFor(model, flags, { ...list, includeSeen: flags.includeSeen, session }), flags, context),
    );
  });
};

function tableFor(
  model: ServedModel,
  { user, allUsers, item, allItems, history, coldUsers }: RecommendFlags,
  list: ListOptions,
): ResultTable {
  if (item || allItems) return recommendForItems(model, item ?? 'all', list);
  if (allUsers) return recommendForAllUsers(model, list);
  const events = history?.map((text) => parseEvent(model, text));
  const queries = user?.map((each) => ({ user: each, events })) ?? [{ events }];
  return recommend(model, queries, { ...list, coldUsers: coldUsers ?? (user ? 'popular' : 'error') });
}
