import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ReplyReader } from '../src/bulk/reply-reader.ts';

const text = fc.string({ unit: fc.constantFrom('a', '\r', '\n', '$', '\xff') });
const reply = fc.oneof(
  text.map((value) => [`$${value.length}\r\n${value}\r\n`, [value.length, value]]),
  fc.nat().map((value) => [`:${value}\r\n`, [value, '']]),
  fc.constantFrom(
    ['+OK\r\n', [0, '']],
    ['$-1\r\n', [-1, '']],
    ['-ASK 1 h:2\r\n', [new Error('ASK 1 h:2'), '']],
  ),
);

test('replies are read alike however they are cut', () => {
  const check = (replies, sizes) => {
    const found = [];
    let value = '';
    const reader = new ReplyReader(
      (bytes, offset) => {
        expect(offset).toBe(value.length);
        value += Buffer.from(bytes).toString('latin1');
      },
      (result) => (found.push([result, value]), (value = '')),
    );
    const wire = Buffer.from(replies.map(([sent]) => sent).join(''), 'latin1');
    for (let at = 0, turn = 0; at < wire.length;) {
      const size = Math.min(sizes[turn++ % sizes.length], wire.length - at);
      reader.read(wire.subarray(at), size);
      at += size;
    }
    expect(found).toEqual(replies.map(([, read]) => read));
  };
  fc.assert(
    fc.property(fc.array(reply), fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1 }), check),
    { seed: 1, numRuns: 300 },
  );
});
