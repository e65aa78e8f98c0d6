import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatNamed } from '../../src/formats/index.js';
import { DUMPS, OTHER_FORMATS, TYPED } from './dialects.js';
import { hexOf } from './support.js';

function rewritten(text, [offset, length, hex, record = 1], from = 'hex') {
  const edits = [{ record, offset, length, bytes: Buffer.from(hex, 'hex') }];
  return Buffer.from(formatNamed(from).rewrite(Buffer.from(text), edits, {})).toString();
}

test('one byte of a repeat cannot be changed alone', () => {
  expect(() => rewritten('[0u8; 4]', [1, 1, '07'])).toThrow(/would not read back/);
});

test('a disassembly takes a new byte, but no new length', () => {
  const listing = '   0:\td65f03c0 \tret';
  expect(rewritten(listing, [0, 1, 'e0'])).toBe('   0:\td65f03e0 \tret');
  expect(() => rewritten(listing, [0, 1, ''])).toThrow(/changes the length/);
});

/** These have several right spellings of a byte. */
const FREELY_SPELT = ['Lua', 'Java', 'Go', 'Python', 'Format-Hex'];

test.each(Object.entries({ ...DUMPS, ...TYPED, ...OTHER_FORMATS }))(
  '%s comes out as its writer would have it',
  (name, write) => {
    const from = name in OTHER_FORMATS ? name : 'hex';
    const rest = fc.uniqueArray(fc.nat(255), { maxLength: 60, size: 'max' });
    const property = fc.property(rest, fc.nat(), fc.nat(255), (others, place, byte) => {
      const bytes = [0xab, ...others];
      const offset = place % bytes.length;
      const result = rewritten(write(bytes), [offset, 1, Buffer.of(byte).toString('hex')], from);
      const wanted = bytes.with(offset, byte);
      expect(hexOf(result, { from })).toBe(Buffer.from(wanted).toString('hex'));
      if (!FREELY_SPELT.includes(name)) expect(result).toBe(write(wanted));
    });
    fc.assert(property, { numRuns: 20 });
  },
);

test.each([
  ['TX: 01 02 # é\r\nRX: 0A 0B\r\n', [1, 1, 'ff', 2], 'TX: 01 02 # é\r\nRX: 0A FF\r\n'],
  ['28 4 AA', [0, 1, '0c'], 'C 4 AA'],
  ['01 02', [2, 0, '0304'], '01 02 03 04'],
  ['01:02', [0, 0, 'ff'], 'ff:01:02'],
  ['0102', [1, 0, 'ff'], '01ff02'],
  ['a[] = {0x01, 0x02};', [2, 0, '03'], 'a[] = {0x01, 0x02, 0x03};'],
  ['a[] = {0x01, 0x02,\n 0x03, 0x04};', [1, 2, ''], 'a[] = {0x01,\n 0x04};'],
  ['byte[] a = {1, -2};', [0, 1, 'ff'], 'byte[] a = {-1, -2};'],
  ["b'a\\x01c'", [0, 2, '00'], "b'\\x00c'"],
  ['char s[] = "\\x01 a";', [1, 1, '02'], 'char s[] = "\\x01\\002a";'],
  ['00000000: 64636261  abcd\n', [0, 1, '00'], '00000000: 64636200  .bcd\n'],
])('%j with the edit %j', (text, edit, result) => expect(rewritten(text, edit)).toBe(result));

test('base64 may change its length', () => {
  expect(rewritten('"Zm9vYg=="', [4, 0, '6172'], 'base64')).toBe('"Zm9vYmFy"');
});

test.each([
  ['hex', '00000000: 0102  ..\n', [2, 0, '03'], /line 1: .*changes the length/],
  ['hex', '0000 01 02\n*\n0008 03\n', [4, 1, 'ff'], /line 1: .*\* below/],
  ['ihex', ':020000000102FB', [0, 1, ''], /line 1: .*changes the length/],
  ['hex', '28 4 AA', [1, 2, 'aa04'], /would not read back/],
])('%s %j cannot hold the edit %j', (from, text, edit, message) => {
  expect(() => rewritten(text, edit, from)).toThrow(message);
});
