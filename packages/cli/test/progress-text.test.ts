import { expect, test } from 'vitest';
import { describeStep } from '../src/text/event-text.ts';
import { describeJobs } from '../src/text/job-text.ts';
import { statusLine } from '../src/text/status-line.ts';

const progress = { step: 'items 2', done: 50, total: 100, perSecond: 2.5 };
const HALF = '█'.repeat(12) + '░'.repeat(12);
const lineOf = (stage: string, record: object) =>
  statusLine({ stages: [{ stage }], iterations: [], ...record }, 0);

test('the bar follows the step until an iteration has been timed', () => {
  const fit = { params: { maxIter: 2 }, progress };
  expect(lineOf('fit', fit)).toBe(`fit ${HALF} solving items 50%, 20 s left in this step`);
  expect(lineOf('fit', { ...fit, iterations: [{ seconds: 40, loss: 2 }] })).toBe(
    `fit ${HALF} 1/2  30 s left  solving items 50%  loss 2`,
  );
  expect(lineOf('load', {})).toBe('load…');
  expect(lineOf('load', { progress: { step: 'reading', done: 50 * 2 ** 20, total: 0 } })).toBe(
    'load… reading 50 MB',
  );
});

test('a log and the list of jobs name the step', () => {
  expect(describeStep({ type: 'progress', ...progress }, {})).toBe(
    'Solving items 50%, 20 s left in this step',
  );
  const job = {
    id: 'a',
    name: 'a',
    state: 'running',
    stage: 'fit',
    step: { name: 'sorting', share: 0.999, secondsLeft: 20 },
  };
  expect(describeJobs([job], 1)).toContain('fit, sorting 99%, 20 s left in this step');
  expect(describeJobs([{ ...job, progress: { done: 1, total: 5, secondsLeft: 50 } }], 1)).toContain(
    'fit 1/5, 50 s left, sorting 99%',
  );
});
