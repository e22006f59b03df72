import { expect, onTestFinished, test } from 'vitest';
import { startRedis } from '../../cluster/src/index.ts';
import { MB, memoryBudget, scratchRoot } from '../../resources/src/index.ts';
import { LimitedCommand } from '../src/limited-command.ts';
import { useCli } from './cli.ts';

const { path, start } = useCli();

test('the action of a nested command runs under the flags, wherever they stand', async () => {
  const program = new LimitedCommand().option('--memory <size>').option('--home <folder>');
  let seen: unknown;
  program
    .command('models')
    .command('list')
    .action(() => void (seen = [memoryBudget.cap, scratchRoot()]));
  await program.parseAsync(['--home', path('home'), 'models', 'list', '--memory', '300m'], { from: 'user' });
  expect(seen).toEqual([300 * MB, path('home/scratch')]);
});

test.each([
  [['--memory', 'lots', 'train', 'absent.csv', '--out', 'model'], '', 2, '--memory is "lots"'],
  [['status', '--memory', '10m'], '', 2, 'needs at least 256m'],
  [['status'], 'lots', 2, 'HALFSTEP_MEMORY is "lots"'],
  [['status', '--memory', '1g'], 'lots', 0, ''],
])('%j with HALFSTEP_MEMORY=%s exits with %i', async (args, HALFSTEP_MEMORY, code, message) => {
  expect(await start(args, { HALFSTEP_MEMORY }).ended).toMatchObject({
    code,
    stderr: expect.stringContaining(message),
  });
});

test('a worker gets the value of the global flag', async () => {
  const redis = await startRedis();
  onTestFinished(() => redis.stop());
  const { stderr } = await start(['worker', '--master', redis.url, '--cores', '4', '--memory', '300m']).ended;
  expect(stderr).toContain('--memory is 300 MB, and a worker with --cores 4');
});
