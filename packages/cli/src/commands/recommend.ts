import { quoteValue } from '@halfstep/errors';
import type { Model } from '@halfstep/model';
import {
  checkPublishable,
  findRow,
  loadModel,
  recommendForAllUsers,
  recommendForHistory,
  recommendForItems,
  recommendForUsers,
  type HistoryEntry,
  type ListOptions,
} from '@halfstep/serving';
import type { ResultTable } from '@halfstep/tables';
import { Option } from 'commander';
import { examples, type AddCommand } from '../context.ts';
import { chooseOne, usageError } from '../flags.ts';
import { addListFlags, deliver, listOptionsOf, type ListFlags } from '../list-flags.ts';

interface RecommendFlags extends ListFlags {
  readonly user?: string[];
  readonly allUsers?: boolean;
  readonly item?: string[];
  readonly allItems?: boolean;
  readonly history?: string[];
  readonly includeSeen?: boolean;
  readonly coldUsers: 'popular' | 'skip' | 'error';
}

export const addRecommend: AddCommand = (program, context) => {
  const command = program
    .command('recommend')
    .description('list the best items for users, or the best users for items')
    .argument('<model>', 'a model folder')
    .option('--user <id...>', 'these users, by id or name')
    .option('--all-users', 'every user')
    .option('--item <id...>', 'users for these items, by id or name')
    .option('--all-items', 'users for every item')
    .option(
      '--history <id...>',
      'a new user who took these items; ID=RATING gives a rating, and a bare id counts as the top training rating (1 if implicit)',
    )
    .option('--include-seen', 'keep the pairs that the model was trained on, as Spark does')
    .addOption(
      new Option('--cold-users <what>', 'what an unknown user gets')
        .choices(['popular', 'skip', 'error'])
        .default('popular'),
    )
    .addHelpText(
      'after',
      examples(
        'recommend model --user 42 7 -n 5',
        'recommend model --all-users -n 30 --out top.parquet',
        'recommend model --history 318=5 296=4.5',
      ),
    );
  addListFlags(command).action(async (folder: string, flags: RecommendFlags) => {
    const asked = chooseOne(flags, ['user', 'allUsers', 'item', 'allItems', 'history']);
    const list = await listOptionsOf(
      flags,
      asked === 'item' || asked === 'allItems' ? 'users' : 'items',
      context,
    );
    const model = await loadModel(folder);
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
  model: Model,
  { user, item, allItems, history, coldUsers }: RecommendFlags,
  list: ListOptions,
): ResultTable {
  if (user) return recommendForUsers(model, user, { ...list, coldUsers });
  if (item || allItems) return recommendForItems(model, item ?? 'all', list);
  if (!history) return recommendForAllUsers(model, list);
  return recommendForHistory(
    model,
    history.map((text) => historyEntry(model, text)),
    list,
  );
}

/** Parses ID or ID=RATING. An id may itself hold `=`, so the whole text is first tried as an id. */
function historyEntry(model: Model, text: string): HistoryEntry {
  const [, item, rating] = /^(.+)=([^=]*)$/s.exec(text) ?? [];
  if (item === undefined || findRow(model.items, 'item', text) >= 0) return { item: text };
  if (/^-?\d*\.?\d+(e[-+]?\d+)?$/i.test(rating)) return { item, rating: Number(rating) };
  if (findRow(model.items, 'item', item) < 0) return { item: text };
  throw usageError(
    `--history gives ${quoteValue(item)} the rating ${quoteValue(rating)}, which must be a number such as 4.5. Put spaces between items.`,
  );
}
