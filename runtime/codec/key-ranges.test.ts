import fc from 'fast-check';
import { expect, test } from 'vitest';
import { comparatorOf } from './key-order.js';
import { KeyRanges } from './key-ranges.js';

const text = fc.string({ unit: fc.constantFrom('\0', 'a', 'b', '\xfe', '\xff', '\u0100', '\uffff'), maxLength: 8 });

test('a key falls in the range after every bound that comes before it', () => {
  const keys = fc.array(fc.oneof({ arbitrary: text, weight: 8 }, fc.integer(), fc.constant(null)));
  const property = fc.property(fc.oneof(fc.array(text), keys), keys, fc.boolean(), (bounds, sought, ascending) => {
    const compare = comparatorOf({ ascending });
    const ranges = new KeyRanges(bounds.toSorted(compare), { ascending });
    for (const key of [...sought, ...bounds]) {
      expect(ranges.of(key)).toBe(bounds.filter((bound) => compare(bound, key) < 0).length);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
