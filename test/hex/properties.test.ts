import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isDissectError } from '../../src/core/errors.js';
import { DUMPS, OTHER_FORMATS, TYPED } from './dialects.js';
import { hexOf, records } from './support.js';

const from = (text) => fc.constantFrom(...Buffer.from(text, 'latin1'));
/** Any bytes, and those whose text looks like hex, like a frame, or whose hex looks like words. */
const someBytes = (minLength = 1) =>
  fc
    .constantFrom(
      fc.nat(255),
      from('0123456789abcdef '),
      from('\0\0\0a1'),
      from(' |<>.#;*/"\'\\0'),
      from('\xbe\xad\xde\xfa\xce'),
    )
    .chain((byte) => fc.array(byte, { minLength, maxLength: 120, size: 'max' }));
const chunks = fc.constantFrom(1, 7, 100, Infinity);
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const RUNS = { numRuns: 25 };

describe.each(Object.entries({ ...DUMPS, ...TYPED, ...OTHER_FORMATS }))('%s', (name, write) => {
  const format = name in OTHER_FORMATS ? name : 'hex';

  test('reads back, with any line end and in any chunks', () => {
    const examples = [[0x41], [0x31, 0x32, 0x33], Array(16).fill(0x61)].map((bytes) => [
      bytes,
      '\n',
      7,
    ]);
    const property = fc.property(
      someBytes(),
      fc.constantFrom('\n', '\r\n', '\r'),
      chunks,
      (bytes, end, chunk) => {
        expect(hexOf(write(bytes).replaceAll('\n', end), { from: format, chunk })).toBe(hex(bytes));
      },
    );
    fc.assert(property, { ...RUNS, examples });
  });

  test('is read or refused after any damage', () => {
    const property = fc.property(
      someBytes(),
      fc.nat(),
      fc.nat(3),
      fc.string({ maxLength: 2 }),
      (bytes, place, cut, added) => {
        const text = write(bytes);
        const at = place % text.length;
        try {
          records(text.slice(0, at) + added + text.slice(at + cut), { from: format, places: true });
        } catch (error) {
          expect(isDissectError(error), error.stack).toBe(true);
        }
      },
    );
    fc.assert(property, RUNS);
  });
});

const NOT_IN_PAIRS = ['colours', 'Java', 'Go', 'Python', 'Lua'];

describe.each(
  Object.entries({ ...DUMPS, ...TYPED }).filter(([name]) => !NOT_IN_PAIRS.includes(name)),
)('%s', (_, write) => {
  test('locates each byte, and refuses a letter in place of its digit', () => {
    const property = fc.property(someBytes(2), fc.nat(), fc.nat(1), (bytes, place, digit) => {
      const lines = write(bytes).split('\n');
      const offset = place % bytes.length;
      const { line, column } = records(lines.join('\n'), { places: true })[0].where[offset];
      const row = lines[line - 1];
      expect(parseInt(row.slice(column - 1, column + 1), 16)).toBe(bytes[offset]);
      lines[line - 1] = `${row.slice(0, column - 1 + digit)}O${row.slice(column + digit)}`;
      expect(() => hexOf(lines.join('\n'))).toThrow(`line ${line}, column`);
    });
    fc.assert(property, RUNS);
  });
});

test.each(Object.entries(DUMPS).filter(([name]) => name !== 'terminal log'))(
  '%s with a row missing is refused',
  (_, write) => {
    const lines = write(Array.from({ length: 160 }, (_, i) => i)).split('\n');
    const first = records(lines.join('\n'))[0].line;
    for (const row of [1, 2, 5]) {
      expect(() => hexOf(lines.toSpliced(first - 1 + row, 1).join('\n'))).toThrow(
        /line \d+, column/,
      );
    }
  },
);

describe('one very long line', () => {
  const bytes = Array.from({ length: 30_001 }, (_, i) => (i * i + (i >> 5)) & 255);
  const { colons, commas, label, Java, Go, Rust, Python } = TYPED;
  const unbroken = (all) => `data: ${hex(all)} # ${'note 01 '.repeat(2000)}\n`;
  const escapes = (all) => `"${hex(all).replace(/../g, '\\x$&')}"`;

  test.each(Object.entries({ unbroken, escapes, colons, commas, label, Java, Go, Rust, Python }))(
    '%s',
    (_, write) => {
      for (const chunk of [1000, 65536]) expect(hexOf(write(bytes), { chunk })).toBe(hex(bytes));
    },
  );

  test.each(['base64', 'decimal'])('%s', (format) => {
    const text = OTHER_FORMATS[format](bytes).replaceAll('\n', '');
    expect(hexOf(text, { from: format })).toBe(hex(bytes));
  });

  test('keeps its columns', () => {
    const text = colons(bytes);
    expect(records(text, { places: true })[0].where[29_000]).toEqual({ line: 1, column: 87_001 });
    expect(() => hexOf(`${text.slice(0, 60_000)}O${text.slice(60_001)}`)).toThrow('column 60001');
  });
});
