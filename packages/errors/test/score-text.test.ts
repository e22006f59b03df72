import { expect, test } from 'vitest';
import { formatDifference, formatWithInterval } from '../src/score-text.ts';

test.each([
  [0.04412, 0.0211, 0.0783, '0.044 (0.021 to 0.078)'],
  [0.26512, 0.19, 0.35, '0.27 (0.19 to 0.35)'],
  [0.876543, 0.8753, 0.8778, '0.8765 (0.8753 to 0.8778)'],
  [299.4, 250.2, 360.9, '299 (250 to 361)'],
  [-0.001, -0.2, 0.2, '0.00 (-0.20 to 0.20)'],
])('%d is printed to the digits that its interval supports', (value, low, high, text) => {
  expect(formatWithInterval(value, { low, high })).toBe(text);
});

test('a difference is given by its size and its verdict, whatever its sign', () => {
  const difference = { value: -0.02, low: -0.031, high: -0.009 };
  expect(formatDifference({ ...difference, verdict: 'better' })).toBe('better by 0.020 (0.009 to 0.031)');
  expect(formatDifference({ value: 0.035, low: 0.0021, high: 0.068, verdict: 'worse' })).toBe(
    'worse by 0.035 (0.002 to 0.068)',
  );
  expect(formatDifference({ ...difference, high: 0.01, verdict: 'unclear' })).toBe('no clear difference');
});
