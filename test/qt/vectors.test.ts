/** Every byte here was written by Qt, through PyQt6: see make-vectors.py. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bytes, dissecting, survivesDamage } from '../support/dissect.js';
import { ITEM, optionsOf, qstring, littleQstring, typed } from './support.js';

const { vectors } = JSON.parse(
  readFileSync(new URL('../fixtures/qt-vectors.json', import.meta.url), 'utf8'),
);
const ofType = (name) => vectors.filter(([type]) => type === name);

describe('with --qt-types', () => {
  const dialects = [...new Set(vectors.flatMap((row) => row[1]))].flatMap((version) =>
    ['double', 'single'].flatMap((float) => ['big', 'little'].map((end) => [version, float, end])),
  );

  test.each(dialects)('version %i, %s precision, %s-endian', (version, float, endian) => {
    const rows = vectors.filter((row) => row[float === 'double' ? 1 : 2].includes(version));
    const parts = rows.map((row) => bytes(row[endian === 'big' ? 3 : 4]));
    const options = { 'qt-version': String(version), 'qt-float': float, endian };
    const found = typed(rows.map(([type]) => type).join(), bytes(...parts), options);
    expect(found.values(ITEM)).toEqual(rows.map((row) => row[5]));
    expect(found.fields(ITEM).map(({ length }) => length)).toEqual(parts.map((p) => p.length));
    expect(found.failed).toEqual([]);
  });
});

describe('with no schema', () => {
  const guess = dissecting();

  test.each([
    ['big', 3, qstring('label')],
    ['little', 4, littleQstring('label')],
  ])('finds the dialect of each %s-endian variant after a string', (_, column, label) => {
    // The bytes of these also read without fault as the latest version.
    const ambiguous = ([, versions, , , , value]) =>
      versions.at(-1) < 15 && (value === null || /T\d/.test(value));
    const rows = ofType('QVariant').filter((row) => row[1].at(-1) >= 12 && !ambiguous(row));
    for (const row of rows) {
      const input = bytes(label, row[column], label);
      const found = guess(input);
      expect(found.values(ITEM)).toEqual(['label', row[5], 'label']);
      const again = dissecting(optionsOf(found.field('qdatastream').guess))(input);
      expect(again.values(ITEM)).toEqual(found.values(ITEM));
    }
  });

  test('finds maps, lists and strings in every dialect', () => {
    const rows = ['QVariantMap', 'QVariantHash', 'QVariantList', 'QStringList'].flatMap(ofType);
    for (const [, , , big, little, value] of rows) {
      expect(guess(big).values(ITEM)).toEqual([value]);
      expect(guess(little).values(ITEM)).toEqual([value]);
    }
  });
});

test('damaged variants never crash it, with or without a schema', () => {
  const seeds = ofType('QVariant').flatMap((row) => [row[3], row[4]]);
  survivesDamage(seeds, { options: { 'qt-types': 'QVariant' } });
  survivesDamage(seeds, { options: { 'qt-types': 'QVariant', 'qt-version': '4.8' } });
  survivesDamage(seeds, { as: 'qdatastream' });
});
