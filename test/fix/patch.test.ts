import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Patch, unpack } from '../../src/fix/patch.js';

const rule = { id: 'test.rule' };
const text = (maxLength) => fc.string({ unit: fc.constantFrom('a', 'b', 'c'), maxLength });
const accessTo = (content) => ({ read: (at, length) => unpack(content.slice(at, at + length)) });
const repair = (at, length, bytes) => ({ at, length, bytes, rule, masked: false });

test('a patch reads as the same edits made to a string', () => {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), text(4)), { maxLength: 8 });
  fc.assert(
    fc.property(text(20), edits, fc.nat(20), fc.nat(20), (start, list, from, count) => {
      const original = accessTo(start);
      const patch = new Patch(1, 0, 0);
      let model = start;
      for (const [place, most, bytes] of list) {
        const at = place % (model.length + 1);
        const length = Math.min(most, model.length - at);
        patch.apply(original, [repair(at, length, bytes)]);
        model = model.slice(0, at) + bytes + model.slice(at + length);
      }
      expect(patch.growth).toBe(model.length - start.length);
      expect(Buffer.from(patch.read(original, from, count)).toString()).toBe(
        model.slice(from, from + count),
      );
      const replayed = patch.changes.reduceRight(
        (content, { offset, before, after }) =>
          content.slice(0, offset) + after + content.slice(offset + before.length),
        start,
      );
      expect(replayed).toBe(model);
    }),
    { numRuns: 2000 },
  );
});

test('a change that is undone is no change', () => {
  const patch = new Patch(1, 0, 0);
  patch.apply(accessTo('abc'), [repair(1, 1, 'x')]);
  patch.apply(accessTo('abc'), [repair(1, 1, 'b')]);
  expect(patch.changes).toEqual([]);
});

test('of two repairs of the same bytes, one waits', () => {
  const patch = new Patch(1, 0, 0);
  patch.apply(accessTo('abcd'), [repair(3, 1, 'z'), repair(0, 2, 'xx'), repair(1, 2, 'yy')]);
  expect(Buffer.from(patch.read(accessTo('abcd'), 0, 4)).toString()).toBe('xxcz');
});
