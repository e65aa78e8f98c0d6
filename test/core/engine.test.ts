import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { walkFields } from '../../src/core/record.js';
import { sourceOfBytes } from '../../src/formats/source.js';
import { dissectSource } from '../../src/run/input-run.js';
import { ROOT, sample } from '../support/cli.js';
import { EVERYTHING, FAILURES_ONLY } from '../../src/core/recorder.js';
import { Session } from '../../src/core/session.js';
import { inputOf, setupOf } from '../../src/run/library.js';
import * as api from '../../src/index.js';
import { bytes, dissect, read } from '../support/dissect.js';
import { connection, ethernet, ip, pcap, tcp, udp, udpSegment } from '../support/packets.js';

const { Confidence, defineDissector, defineFields, defineRules } = api;
const fields = defineFields('toy', { byte: 'Byte', group: 'Group', secret: 'Secret' });
const rules = defineRules('toy', {
  rule: { severity: 'error', title: 'Holds', explanation: 'A test.' },
});
const toy = (read, more = {}) => ({
  plugins: [
    defineDissector({
      name: 'toy',
      title: 'Toy',
      fields: [fields],
      rules: [rules],
      dissect: read,
      ...more,
    }),
  ],
});
const guessing = (score, ...places) => ({
  guess: { places, score: (c) => (c.u8At(c.start) === 0xee ? score : 0) },
});

test('what no dissector claims is named data, in its place', () => {
  const found = dissect('01 02 03 04', {
    as: 'toy',
    ...toy((c) => (c.skip(1), c.u8(fields.byte))),
  });
  expect(found.field('toy').fields.map(({ name, value }) => [name, value])).toEqual([
    ['data', '01'],
    ['toy.byte', 2],
    ['data', '0304'],
  ]);
});

test('a dissector that throws is named, and the other records go on', () => {
  const session = api.createSession({
    as: 'toy',
    ...toy((c) => c.u8(fields.byte) === 1 && JSON.parse('{')),
  });
  expect(session.dissect(bytes('01')).checks).toMatchObject([
    { rule: 'dissector.crash', message: expect.stringContaining('"toy"') },
  ]);
  expect(session.dissect(bytes('02')).checks).toEqual([]);
});

test('a fault in a section ends only the section', () => {
  const read = (c) => {
    c.section(fields.group, 1, (inner) => inner.u16(fields.byte));
    c.u8(fields.byte);
  };
  const found = dissect('01 02', { as: 'toy', ...toy(read) });
  expect(found.failed).toEqual(['data.truncated']);
  expect(found.values('toy.byte')).toEqual([2]);
});

describe('guesses', () => {
  const read4 = (c) => void c.u32(fields.byte);

  test('a plausible one takes pasted bytes, marked, but no payload', () => {
    const options = toy(read4, guessing(Confidence.PLAUSIBLE, 'input', 'payload'));
    expect(dissect('ee000001', options).field('toy').guess).toBe('--as toy');
    expect(dissect(udp('ee000001'), options).field('toy')).toBeUndefined();
  });

  test('one that breaks down in a payload leaves no trace, unless the user named it', () => {
    const options = toy(read4, guessing(Confidence.STRONG, 'payload'));
    expect(dissect(udp('ee000001'), options).field('toy').guess).toBe('-d udp.port==61001,toy');
    expect(dissect(udp('ee00'), options).records).toEqual(dissect(udp('ee00')).records);
    expect(dissect(udp('ee00'), { ...options, decodeAs: ['udp.port==61002,toy'] }).failed).toEqual([
      'data.truncated',
    ]);
  });
});

describe('masking', () => {
  const secretive = (c) => {
    c.limit(4);
    c.u8(fields.byte);
    c.mask(c.position, 3);
    c.bytes(fields.secret, 3);
  };
  const options = {
    ...toy(secretive, { sensitive: true }),
    decodeAs: ['udp.port==61002,toy', 'tcp.port==61002,toy'],
  };

  test("reaches the outer layer's payload, unless revealed", () => {
    expect(dissect(udp('01abcdef'), options).value('udp.payload')).toBe('01******');
    expect(dissect(udp('01abcdef'), { ...options, reveal: true }).value('udp.payload')).toBe(
      '01abcdef',
    );
  });

  test('reaches a quoted datagram, the working, and the fragment that completes a packet', async () => {
    const datagram = udpSegment('01abcdef');
    const quoting = ip(1, bytes('03030000 00000000', ip(17, datagram)));
    const fragments = [
      ip(17, datagram.subarray(0, 8), { fragment: 0x2000 }),
      ip(17, datagram.subarray(8), { fragment: 1 }),
    ];
    const found = await read(pcap([ip(17, datagram), quoting, fragments], { linkType: 101 }), {
      ...options,
      explain: true,
    });
    expect(found.values('toy.secret')).toHaveLength(3);
    expect(JSON.stringify(found.records)).not.toMatch(/cdef|01ab/);
  });

  test('spares the bytes that the dissector itself passes over', async () => {
    const skipping = toy((c) => c.stream.skip(c.u8(fields.byte)), { sensitive: true });
    const found = await read(pcap(connection().client('03aa bbcc', 2)), {
      ...options,
      ...skipping,
    });
    expect(found.values('tcp.payload')).toEqual(['03aa', 'bbcc']);
  });

  test('reaches segments that are not read: on a reset, quoted, or with a wrong header length', async () => {
    const segment = tcp('01abcdef');
    const quoting = ethernet(ip(1, bytes('03040000 00000000', segment.subarray(14))));
    const frames = [tcp('01abcdef', { flags: 'R' }), quoting, bytes(segment).fill(0x40, 46, 47)];
    expect(JSON.stringify((await read(pcap(frames), options)).records)).not.toContain('abcdef');
  });

  test('reaches segments that are incomplete, early or sent again', async () => {
    const talk = connection();
    const handshake = talk.open();
    const [first, second, third] = talk.client('01abcdef 01abcdef', 3);
    const { records } = await read(pcap([handshake, third, first, first, second]), options);
    expect(JSON.stringify(records)).not.toMatch(/"value":"[\da-f*]*(ab|cd|ef)/);
  });
});

describe('limits, from both sides', () => {
  const nested = (layers) =>
    Array.from({ length: layers - 1 }).reduce((inner) => ip(4, inner), ip(59, bytes('')));

  test('64 layers', () => {
    expect(dissect(nested(64)).failed).toEqual([]);
    expect(dissect(nested(65)).failed).toEqual(['limit.nesting']);
  });

  test('a million fields', () => {
    const options = toy((c) => {
      while (c.remaining > 0) c.u8(fields.byte);
    });
    const session = new Session(setupOf({ as: 'toy', ...options }), 'input', EVERYTHING);
    const rulesAt = (length) =>
      session.dissect(inputOf(Buffer.alloc(length), {})).checks.map(({ rule }) => rule.id);
    expect(rulesAt(999_999)).toEqual([]);
    expect(rulesAt(1_000_000)).toEqual(['limit.fields']);
  });

  test('64 MiB waiting for reassembly, oldest dropped first', () => {
    const session = api.createSession();
    const fragment = (id) =>
      session.dissect(ip(17, Buffer.alloc(65000), { id, fragment: 0x2001 }), { linkType: 101 });
    const overflow = (id) => fragment(id).checks.find(({ rule }) => rule === 'limit.reassembly');
    for (let id = 0; id < 1008; id++) expect(overflow(id)).toBeUndefined();
    expect(overflow(1008).message).toMatch(/64 MiB.*record 1 /);
  });
});

test('a stream is read in time linear in its length', async () => {
  let bytesRead = 0;
  const untilZero = (c) => {
    do bytesRead++;
    while (c.u8At(c.position++) !== 0);
    c.field(fields.group, c.start, c.position - c.start, 'whole');
  };
  const talk = connection();
  const frames = [
    talk.open(),
    talk.client(bytes(Buffer.alloc(400_000, 1), '00'), 200),
    talk.close(),
  ];
  const found = await read(pcap(frames), { ...toy(untilZero), decodeAs: ['tcp.port==61002,toy'] });
  expect(found.values('toy.group')).toEqual(['whole']);
  // Reading it again for each of the 2,000 segments would take 1,000 times its length; `read` runs twice.
  expect(bytesRead / 2).toBeLessThan(15 * 400_000);
});

test('the library refuses a misspelt option', () => {
  expect(() => api.dissect(bytes('00'), { options: { 'qt-type': 'QString' } })).toThrow(
    /"qt-types"/,
  );
});

test('the tester objects to a rule that no example fails', () => {
  const options = toy((c) => c.rest(fields.byte));
  expect(() => api.testDissector('toy', { ...options, examples: [{ bytes: '01' }] })).toThrow(
    'no example fails toy.rule',
  );
});

test('a field chosen alone has the values that it has in the whole tree, in every sample', async () => {
  const setup = setupOf({});
  const valuesIn = async (content, fields) => {
    const values = new Map();
    const keep = ({ def, offset, length }) =>
      values.set(def.name, `${values.get(def.name) ?? ''} ${offset}+${length}`);
    const job = { setup, read: {}, recording: { ...FAILURES_ONLY, fields } };
    await dissectSource(sourceOfBytes('sample', content), job, {
      record: (record) => walkFields(record.fields, keep),
    });
    return values;
  };
  const paths = readdirSync(join(ROOT, 'samples'), { recursive: true }).filter((path) =>
    /\.(pcap|btsnoop)$/.test(path),
  );
  for (const content of paths.map(sample)) {
    for (const [name, places] of await valuesIn(content, 'all')) {
      expect((await valuesIn(content, new Set([name]))).get(name), name).toBe(places);
    }
  }
});
