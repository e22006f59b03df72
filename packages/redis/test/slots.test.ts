import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SLOT_COUNT, slotOf, spreadingTag, tagOf } from '../src/slots.ts';

test('slots are those of the Redis Cluster specification', () => {
  expect(slotOf('123456789')).toBe(0x31c3);
  expect(['{a}.b', 'x{a}{b}'].map(slotOf)).toEqual([slotOf('a'), slotOf('a')]);
  expect(slotOf('x{{a}}')).toBe(slotOf('{a'));
  expect(slotOf('x{}{a}')).not.toBe(slotOf('a'));
});

test('every slot has a tag', () => {
  for (let slot = 0; slot < SLOT_COUNT; slot++)
    if (slotOf(`key${tagOf(slot)}`) !== slot) expect.fail(`slot ${slot}`);
});

test('any run of a series falls almost equally on any number of shards', () => {
  const check = (first, shards, length) => {
    const counts = new Array(shards).fill(0);
    for (let at = 0; at < length; at++)
      counts[Math.floor((slotOf(spreadingTag(first + at)) * shards) / SLOT_COUNT)]++;
    expect(Math.max(...counts.map((count) => Math.abs(count - length / shards)))).toBeLessThan(6);
  };
  fc.assert(fc.property(fc.nat(2 ** 32), fc.integer({ min: 2, max: 100 }), fc.nat(2000), check), { seed: 1 });
});
