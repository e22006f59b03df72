import { expect, test } from 'vitest';
import { InputError } from '../../errors/src/index.ts';
import { Frame } from '../../features/src/index.ts';
import { inFirstOrder } from '../src/profiles/row-order.ts';

test.each([
  [[{ __row: 1 }], 'changes the number of rows, from 2 to 1'],
  [[{ __row: 1 }, { __row: 1 }], 'repeats some rows'],
  [[{ __row: 1 }, { __row: null }], 'changes the column __row'],
  [[{ price: 0 }, { price: 1 }], 'loses the column __row'],
])('two rows that come back as %j are refused', (rows, message) => {
  const refuse = (problem: string) => new InputError('BAD_STAGE', problem);
  expect(() => inFirstOrder(Frame.fromRows(rows), 2, refuse)).toThrow(message);
});
