import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isDissectError } from '../../src/core/errors.js';
import { ipv4Number, ipv6Digits } from '../../src/filter/addresses.js';
import { compileFilter } from '../../src/filter/index.js';
import { defineDissector, defineFields } from '../../src/plugin-api.js';
import { setupOf } from '../../src/run/library.js';
import { bytes } from '../support/dissect.js';
import { pcap, udp } from '../support/packets.js';
import { CAPTURE } from './capture.js';
import { selected, SETUP } from './selecting.js';

describe('findings', () => {
  test.each([
    ['finding', [7]],
    ['finding.rule == udp.checksum', [7]],
    ['finding.rule in {"ip.checksum", "tcp.checksum"}', []],
    ['finding.severity >= warning', [7]],
    ['finding.severity == "note"', []],
    ['udp and not finding', [1, 2, 5, 6]],
  ])('%s', async (filter, packets) => expect(await selected(filter)).toEqual(packets));

  test('an unverified check is no finding', async () => {
    const capture = pcap([udp('00'), udp('00'.repeat(99))], { snapLength: 60 });
    expect(await selected('unverified.cause == snapped', capture)).toEqual([2]);
    expect(await selected('finding', capture)).toEqual([]);
  });

  test('the last record matches only by what it holds', async () => {
    const cut = CAPTURE.subarray(0, -3);
    expect(await selected('not ip', cut)).toEqual([5]);
    expect(await selected('finding', cut)).toEqual([0]);
  });
});

describe('values of every type', () => {
  const fields = defineFields('probe', {
    big: 'Big',
    low: 'Low',
    real: 'Real',
    word: 'Word',
    list: 'List',
    all: 'All',
  });
  const probe = defineDissector({
    name: 'probe',
    title: 'Probe',
    fields: [fields],
    dissect(c) {
      c.field(fields.all, 0, c.available);
      c.u64(fields.big);
      c.int(fields.low, 1);
      c.f32(fields.real);
      c.mask(c.position, 3);
      c.text(fields.word, 3);
      c.computed(fields.list, [1, 'two', null]);
    },
  });
  const setup = setupOf({ plugins: [probe], as: 'probe' });
  const input = bytes('fffffffffffffffe 80 3fc00000 474554');

  test.each([
    ['probe.big == 18446744073709551614', true],
    ['probe.big == 18446744073709551615', false],
    ['probe.big & 0x8000000000000001 == 0x8000000000000000', true],
    ['(probe.big & 1) == 0', true],
    ['probe.low == -128', true],
    ['probe.low in {-200..-100}', true],
    ['-129 < probe.low', true],
    ['probe.real == 1.5', true],
    ['probe.real in {1.6..2e3}', false],
    ['probe.word == GET', true],
    ["probe.word == 'GET'", true],
    ['probe.word == "get"', false],
    ['lower(probe.word) == "get"', true],
    ['probe.word in {"PUT" "GET"}', true],
    ['probe.list == "two" AND probe.list == 1', true],
    ['probe.all contains "GET"', true],
    ['probe xor probe.big', false],
  ])('%s is %s', async (filter, holds) => {
    expect(await selected(filter, input, setup)).toEqual(holds ? [1] : []);
  });

  test('a word against a number is an error, not a silent miss', async () => {
    await expect(selected('probe.low == five', input, setup)).rejects.toThrow(
      'probe.low is a number, and "five" is not',
    );
  });
});

test('only the fields that a filter names are recorded', () => {
  const { fields, checks } = compileFilter('udp.port == 1 and frame.len > 9 and finding', SETUP);
  expect([[...fields].sort(), checks]).toEqual([['udp.dstport', 'udp.srcport'], 'failed']);
});

test.each([
  ['udp.prot == 1', 'column 1: no field is named "udp.prot". Did you mean "udp.port"?'],
  ['udp.srcport == udp.dstprot', 'column 16: no field is named "udp.dstprot"'],
  ['frame.lne > 1', 'Did you mean "frame.len"?'],
  ['finding.rule == udp.cheksum', 'Did you mean "udp.checksum"?'],
  ['finding.severity == eror', 'Did you mean "error"?'],
  ['udp.port = 1', 'column 10: write "==" to compare'],
  ['udp.port ==', 'expected a value, but the filter ends'],
  ['(udp', 'expected ")"'],
  ['udp tcp', 'column 5: expected a comparison, "and" or "or", but found "tcp"'],
  ['udp.port in {}', 'expected a value'],
  ['udp.payload contains "a', 'never closed'],
  ['udp.payload contains "\\d"', '\\d is not an escape'],
  ['udp.payload matches "("', 'Invalid regular expression'],
  ['udp.payload[x] == 1', 'write a slice as'],
  ['ip.src == 192.0.2.256', 'is not an address'],
  ['ip.src == 192.0.2', 'is not an address'],
  ['ipv6.src == 1::2::3', 'is not an address'],
  ['ip.src == 192.0.2.0/33', 'from 0 to 32'],
  ['size(udp) > 1', 'no function is named "size"'],
  ['', 'expected a field'],
  [`${'('.repeat(9999)}udp`, 'limit of 64'],
])('mistake %# is refused', (filter, message) => {
  expect(() => compileFilter(filter, SETUP)).toThrow(message);
});

test('any run of tokens compiles and runs, or is refused with its column', async () => {
  const token = fc.constantFrom(
    ...'udp ip.src udp.port udp.payload finding frame len count ( ) { } , .. == != < & ! and or not in any all contains matches 1 0x1f -1 1.5 aa:bb ::1/64 10.0.0.0/8 "a" \'b\' [0] [1:2] [-9] \\ " ['.split(
      ' ',
    ),
  );
  const start = fc.constantFrom('', 'udp.port ==', 'udp.payload', 'ip.src in {', 'frame');
  await fc.assert(
    fc.asyncProperty(start, fc.array(token, { maxLength: 4 }), async (first, tokens) => {
      await selected([first, ...tokens].join(' ')).catch((error) => {
        expect(isDissectError(error) && error.message).toMatch(/column \d+/);
      });
    }),
    { numRuns: 300 },
  );
});

test('addresses read as the URL parser reads them', () => {
  fc.assert(
    fc.property(fc.ipV4(), fc.ipV6(), (v4, v6) => {
      expect(new URL(`http://${ipv4Number(v4)}`).hostname).toBe(v4);
      const groups = ipv6Digits(v6).match(/.{4}/g).join(':');
      expect(new URL(`http://[${groups}]`).hostname).toBe(new URL(`http://[${v6}]`).hostname);
    }),
  );
});
