import { formatCount } from '@halfstep/errors';
import { readJobText, type JobText } from '@halfstep/pipeline';
import type { Client, ModelChange, ModelView } from '@halfstep/service';
import { comparisonReport } from '../comparison-report.ts';
import { examples, type AddCommand, type Context } from '../context.ts';
import type { Report } from '../output.ts';
import { withService } from '../service.ts';
import { describeScores } from '../text/job-text.ts';
import { troublesOf } from '../text/model-text.ts';
import { drawTable, paragraphs, printable } from '../text/table.ts';

const NAME = ['<name>', "the job's name"] as const;
const JOB = ['--job <file>', 'publish as this job file says, in place of the job that was kept'] as const;

export const addModels: AddCommand = (program, context) => {
  const models = program
    .command('models')
    .description('list the versions that named jobs have made, and choose the live one')
    .addHelpText(
      'after',
      examples(
        'models list',
        'models show stars',
        'models rollback stars',
        'models rollback stars --to 20240330-030000-4d5e6f',
        'models promote stars 20240331-030000-1a2b3c',
      ),
    );

  models
    .command('list')
    .description('list the models and their live versions')
    .action(async () => {
      const { models: found } = await withService(context, (client) => client.call('listModels', {}));
      const rows = found.map(({ name, live, versions }) => {
        const version = versions.find(({ id }) => id === live);
        return {
          name,
          live,
          versions: versions.length,
          metric: describeScores(version),
          folder: version?.folder,
        };
      });
      const columns = ['name', 'live', 'versions', 'metric', 'folder'];
      const text = (): string =>
        rows.length === 0
          ? 'No models yet. A job with a name makes one.'
          : drawTable(columns, rows.map(Object.values));
      await context.output.report({ json: found, columns, rows, text });
      found.flatMap(troublesOf).forEach(context.warn);
    });

  models
    .command('show')
    .description("list a model's versions, with their metrics and gates")
    .argument(...NAME)
    .action(async (name: string) => {
      const model = await withService(context, (client) => client.call('getModel', { name }));
      await context.output.report(modelReport(model));
      troublesOf(model).forEach(context.warn);
    });

  models
    .command('compare')
    .description("compare two versions' held-out scores, on the users that both were scored on")
    .argument(...NAME)
    .argument('<first>', "a version's id")
    .argument('<second>', "another version's id")
    .action(async (name: string, first: string, second: string) => {
      const comparison = await withService(context, (client) =>
        client.call('compareVersions', { name, first, second }),
      );
      const note = "Each was scored on its own run's test rows, so a change in the data counts too.";
      await context.output.report(comparisonReport(comparison, [first, second], note));
    });

  models
    .command('promote')
    .description('republish a version and make it live, whatever its gates said')
    .argument(...NAME)
    .argument('<version>', "the version's id")
    .option(...JOB)
    .action((name: string, version: string, { job }: { job?: string }) =>
      changeLiveVersion(context, job, (client, own) => client.call('promoteModel', { name, version }, own)),
    );

  models
    .command('rollback')
    .description('republish the version that was live before, and make it live')
    .argument(...NAME)
    .option('--to <version>', 'the version that is expected to go live; with it, a repeat changes nothing')
    .option(...JOB)
    .action((name: string, { job, to }: { job?: string; to?: string }) =>
      changeLiveVersion(context, job, (client, own) => client.call('rollbackModel', { name, to }, own)),
    );
};

/** The destinations that were published to go to stderr, so that they are seen in every output format. */
async function changeLiveVersion(
  context: Context,
  jobFile: string | undefined,
  call: (client: Client, own: JobText | undefined) => Promise<ModelChange>,
): Promise<void> {
  const own = jobFile === undefined ? undefined : await readJobText(jobFile);
  const change = await withService(context, (client) => call(client, own));
  await context.output.report(modelReport(change));
  for (const { rows, destination } of change.published)
    context.note(`Published ${formatCount(rows)} rows to ${destination}`);
  [...change.warnings, ...troublesOf(change)].forEach(context.warn);
}

function modelReport(model: ModelView): Report {
  const { versions, release } = model;
  const rows = versions.map(
    ({ id, state, createdAt, interactions, users, items, metrics, folder, rejected }) => ({
      ...{ version: id, state, createdAt, interactions, users, items, ...metrics, folder },
      rejected: String(rejected),
    }),
  );
  const notes = versions.flatMap(({ id, gates }) =>
    gates
      .filter(({ passed, skipped }) => !passed || skipped)
      .map(({ gate, skipped, message }) => `${id} ${skipped ? 'skipped' : 'failed'} ${gate}: ${message}`),
  );
  const cells = versions.map(({ id, state, rejected, interactions, users, items, ...scores }) => [
    id,
    rejected && state !== 'rejected' ? `${state}, was rejected` : state,
    interactions,
    users,
    items,
    describeScores(scores),
  ]);
  return {
    json: model,
    columns: [...new Set(rows.flatMap(Object.keys))],
    rows,
    text: () =>
      paragraphs(
        drawTable(['version', 'state', 'interactions', 'users', 'items', 'metric'], cells),
        printable(notes.join('\n')),
        release && release.state !== 'unfinished' && printable(release.message),
      ),
  };
}
