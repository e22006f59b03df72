import assert from 'node:assert/strict';
import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withApi, type Api } from '../api.ts';
import { RATINGS, writeJob } from '../jobs.ts';
import { halfstep, HERE } from '../library.ts';
import { command } from '../processes.ts';
import { briefly, readPublished } from '../published.ts';
import { SCORE_TOLERANCE, type Subject } from '../subject.ts';

const MODEL = 'models/films';
const JOB = {
  name: 'films',
  interactions: RATINGS,
  clean: { minUserCount: 2 },
  split: { by: 'user' },
  als: { rank: 2, maxIter: 3 },
  warmStart: 'live',
  gates: { maxDrop: 1 },
  publish: { to: 'lists.jsonl', top: 1, coldUsers: 'popular' },
};

interface ModelView {
  readonly live: string;
  readonly previous?: string;
  readonly versions: readonly { id: string; state: string }[];
}

/** Three versions of one name: retired, live, and rejected by a gate. */
export const versions: Subject = {
  tolerance: SCORE_TOLERANCE,
  async store(folder) {
    const job = writeJob(folder, 'films', JOB);
    const submit = (...conf: string[]): Promise<string> =>
      command(folder, [
        'submit',
        job,
        '--home',
        'home',
        '--master',
        HERE.master,
        ...conf.flatMap((each) => ['--conf', each]),
      ]);
    await submit();
    await submit('als.regParam=0.3', 'publish.top=2');
    await assert.rejects(submit('als.regParam=0.2', 'publish.top=2', 'gates.floor=0.001'), /gate/);
    // With the job's file gone, a rollback can only publish by the text that its version kept.
    renameSync(job, join(folder, 'next.json'));
    for (const name of ['lists.jsonl', 'home/runs']) rmSync(join(folder, name), { recursive: true });
  },
  ask: (folder) =>
    withApi(folder, ['ui'], async (api) => {
      const model = await api.get<ModelView>(MODEL);
      const rejected = model.versions.find(({ state }) => state === 'rejected');
      return {
        models: await api.get('models'),
        listed: JSON.parse(
          await command(folder, ['models', 'list', '--home', 'home', '--format', 'json']),
        ) as unknown,
        recommend: await api.get(`${MODEL}/recommendations?user=login-3&n=3`),
        foldIn: await api.post(`${MODEL}/fold-in`, { history: [{ item: '007', rating: 4 }], n: 3 }),
        similar: await api.get(`${MODEL}/similar?item=7&n=3`),
        history: await api.get(`${MODEL}/history?user=007`),
        rollback: await rollBack(api, folder),
        promote: changed(folder, await api.post<ModelView>(`${MODEL}/promote`, { version: rejected?.id })),
        nextRun: await runAgain(folder),
      };
    }),
};

/**
 * The first version has lists of one item, and a rollback restores those. The first release wrongly gave it the
 * newer version's two, so its recorded answer is asked for with a job that says two.
 */
async function rollBack(api: Api, folder: string): Promise<object> {
  const view = await api.post<ModelView>(`${MODEL}/rollback`, {});
  const restored = readPublished(join(folder, 'lists.jsonl'));
  const job = writeJob(folder, 'longer', { ...JOB, publish: { ...JOB.publish, top: 2 } });
  await command(folder, ['models', 'promote', 'films', view.live, '--job', job, '--home', 'home']);
  assert.deepEqual(
    restored,
    readPublished(join(folder, 'lists.jsonl')).filter(({ rank }) => rank === 1),
  );
  return changed(folder, view);
}

function changed(folder: string, { live, previous, versions: all }: ModelView): object {
  const rows = readPublished(join(folder, 'lists.jsonl'));
  const isCold = ({ source }: { source?: string }): boolean => source === 'popular';
  return {
    live,
    previous,
    states: all.map(({ state }) => state),
    published: briefly(rows.filter((row) => !isCold(row))),
    // Which of two equally popular items comes first is no promise.
    publishedCold: rows.filter(isCold).map(({ user, score }) => [user, score]),
  };
}

/** The night after an upgrade, a run starts from the stored live version and is judged against it. */
async function runAgain(folder: string): Promise<object> {
  // The first release judged maxDrop on any number of users, and these are few.
  const next = join(folder, 'next.json');
  const job = JSON.parse(readFileSync(next, 'utf8')) as typeof JOB;
  writeFileSync(next, JSON.stringify({ ...job, gates: { ...job.gates, minUsers: 1 } }));
  const { model, record } = await halfstep.submit(next, {
    ...HERE,
    home: join(folder, 'home'),
  });
  return {
    warmStart: record.warmStart,
    gates: record.gates?.map(({ gate, passed, skipped }) => ({ gate, passed, skipped: skipped ?? false })),
    prediction: model.predict('007', '7'),
  };
}
