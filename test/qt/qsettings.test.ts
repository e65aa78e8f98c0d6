import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sample } from '../support/cli.js';
import { read, reading, testDissector } from '../support/dissect.js';
import { ITEM } from './support.js';

/** These values are as QSettings of Qt 6.4 wrote them. */
const DATE = String.raw`@Variant(\0\0\0\xe\0%\x8a\xd1)`;
const COLOUR = String.raw`@Variant(\0\0\0\x43\x1\xff\xff\x1\x1\x2\x2\x3\x3\0\0)`;
const MAP = String.raw`@Variant(\0\0\0\b\0\0\0\x1\0\0\0\x2\0k\0\0\0\n\0\0\0\xe\0\x61\0,\0\x62\0;\0\x63\0 \0\xe9)`;
const BYTES = String.raw`"@ByteArray(\x6\a\b\t\n\v\f\r\xe !\"#()*,;=@[\\]\x7f\xff)"`;

test('keeps the promises of every dissector', () => {
  testDissector('qsettings', {
    examples: [
      { bytes: '0000000e 00258ad1' },
      { bytes: '00000010 00258ad1 00a888c4 02' },
      { bytes: '0000000e 00258ad1 00', fails: ['data.trailing'] },
    ],
  });
});

test('reads a file, with each key as the channel', async () => {
  const found = await read(sample('qt/settings.ini'));
  expect(found.records.map(({ channel }) => channel)).toEqual([
    'lastRun',
    'editor/colour',
    'editor/font',
  ]);
  expect(found.values(ITEM)).toEqual([
    '2024-02-28T03:04:05.000Z',
    '#102030',
    { family: 'Sans', pointSize: 11, pixelSize: -1, weight: 50 },
  ]);
});

test.each([
  [DATE, ['2024-02-28']],
  [`  key = ${DATE} \t ; a comment\r\n`, ['2024-02-28']],
  [`list=${COLOUR}, x, ${DATE}`, ['#010203', '2024-02-28']],
  [`map="${MAP}"`, [{ k: 'a,b;c é' }]],
  [MAP, [{ k: 'a,b;c é' }]],
  [`;old=${COLOUR}\ntext=@${COLOUR}\nnew=${DATE}`, ['2024-02-28']],
])('reads %s', async (text, items) => {
  const found = await read(text);
  expect([found.values(ITEM), found.failed]).toEqual([items, []]);
});

test('undoes every escape of a byte array', async () => {
  expect((await read(`a=${BYTES}`)).hex).toEqual([
    '060708090a0b0c0d0e20212223 28292a2c3b3d405b5c5d7fff'.replace(' ', ''),
  ]);
});

test('reads a byte array with --qt-types', async () => {
  const found = await read(String.raw`@ByteArray(\0\x7)`, { options: { 'qt-types': 'qint16' } });
  expect(found.values(ITEM)).toEqual([7]);
});

test('places a fault at its line and column', async () => {
  const found = await read(`[a]\nb=${String.raw`@Variant(\0\0\0\xf\x7f\0\0\0)`}`);
  expect(found.check('qdatastream.range')).toMatchObject({ line: 2, column: 21 });
});

test.each([
  [DATE.slice(0, -1), 'unclosed'],
  [String.raw`@ByteArray(\x1ab)`, 'not-a-byte'],
])('reports %s and goes on', async (text, cause) => {
  const found = await read(`a=${text}\nb=${DATE}`);
  expect(found.checks).toMatchObject([{ rule: 'qsettings.syntax', cause, line: 1 }]);
  expect(found.values(ITEM)).toEqual(['2024-02-28']);
});

test('leaves a hex dump of such text to the hex reader', async () => {
  const dump = '00000000: 613d 4056 6172 6961 6e74 285c 305c 3029  a=@Variant(\\0\\0)\n';
  expect((await read(dump)).form).not.toContain('QSettings');
});

test('refuses text with no such value', async () => {
  await expect(read('a=1\n', { from: 'qsettings' })).rejects.toThrow('no @Variant');
});

test('survives any value', async () => {
  const readSettings = reading({ from: 'qsettings' });
  const piece = fc.constantFrom(
    '\\0',
    '\\x8',
    '\\',
    '"',
    ',',
    ';',
    ')',
    ' ',
    'é',
    '世',
    '@Variant(',
  );
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 20 }), async (pieces) => {
      expect((await readSettings(`a=@Variant(${pieces.join('')}`)).records).not.toEqual([]);
    }),
  );
});
