import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import sensor from '../../examples/sensor-plugin.mjs';
import { bytes, read, reading } from '../support/dissect.js';
import {
  CLIENT,
  SERVER,
  connection,
  ethernet,
  ip,
  pcap,
  tcp,
  udpSegment,
} from '../support/packets.js';
import { scapyFragments } from './scapy.js';

describe('fragments', () => {
  const datagram = udpSegment(Buffer.alloc(40, 7));
  const piece = (from, to, data = datagram) =>
    ethernet(
      ip(17, data.subarray(from, to), { fragment: from / 8 + (to < data.length ? 0x2000 : 0) }),
    );

  test.each(Object.keys(scapyFragments))(
    "Scapy's %s fragments join in any order",
    async (family) => {
      const frames = scapyFragments[family];
      const readAll = reading();
      const orders = fc.shuffledSubarray(frames, { minLength: frames.length });
      await fc.assert(
        fc.asyncProperty(orders, async (order) => {
          const found = await readAll(pcap(order));
          expect(found.check('udp.checksum')).toMatchObject({
            status: 'pass',
            record: frames.length,
            buffer: 0,
          });
          expect(found.records.at(-1).buffers).toMatchObject([{ kind: 'reassembled', length: 68 }]);
        }),
        { numRuns: 10 },
      );
    },
  );

  test('overlaps that agree are fine, and one that does not is a finding', async () => {
    expect((await read(pcap([piece(0, 24), piece(16, 48)]))).failed).toEqual([]);
    const found = await read(pcap([piece(0, 24), piece(16, 48, Buffer.alloc(48))]));
    expect(found.check('ip.fragment')).toMatchObject({ status: 'fail', cause: 'overlap' });
  });

  test('a packet past 65,535 bytes is a finding', async () => {
    const found = await read(pcap([ethernet(ip(17, Buffer.alloc(16), { fragment: 8191 }))]));
    expect(found.check('ip.fragment').cause).toBe('too-long');
  });

  test('a lone fragment is unverified, in a last record', async () => {
    const { records } = await read(pcap([piece(0, 24)]));
    expect(records[1]).toMatchObject({
      length: 0,
      checks: [{ status: 'unverified', cause: 'fragment' }],
    });
    expect(records[1].index).toBeUndefined();
  });
});

describe('TCP streams', () => {
  const message = (id, readings = 3) => {
    const body = bytes('534e', [6 + readings * 2, 0, id], Buffer.alloc(readings * 2, 1));
    return bytes(body, [body.reduce((xor, byte) => xor ^ byte)]);
  };
  const stream = bytes(message(1), message(2, 20), message(3), message(4));
  const readAll = reading({ plugins: [sensor] });
  const open = (options = {}) => connection({ port: 7777, ...options });

  test('any cutting, order, repetition and starting number gives the same messages', async () => {
    const range = fc.tuple(fc.nat(stream.length - 1), fc.integer({ min: 1, max: 30 }));
    const first = fc.constantFrom(1000, 2 ** 31 - 20, 2 ** 32 - 20);
    await fc.assert(
      fc.asyncProperty(
        first,
        fc.integer({ min: 1, max: 50 }),
        fc.array(range),
        fc.gen(),
        async (seq, size, extra, gen) => {
          const cuts = Array.from({ length: Math.ceil(stream.length / size) }, (_, i) => [
            i * size,
            size,
          ]);
          const all = [...cuts, ...extra];
          const segments = gen(fc.shuffledSubarray, all, { minLength: all.length }).map(
            ([at, length]) =>
              tcp(stream.subarray(at, at + length), { to: 7777, seq: (seq + 1 + at) >>> 0 }),
          );
          const found = await readAll(pcap([tcp('', { to: 7777, seq, flags: 'S' }), segments]));
          expect(found.values('sensor.id')).toEqual([1, 2, 3, 4]);
          expect(found.checks.filter((check) => check.status !== 'pass')).toEqual([]);
        },
      ),
    );
  });

  test("a message within one segment lies in the record's own bytes; one across two names both", async () => {
    const talk = open();
    const found = await readAll(
      pcap([talk.open(), talk.client(stream, 30), talk.server(message(9))]),
    );
    expect(found.fields('sensor').map((layer) => layer.buffer)).toEqual([
      undefined,
      0,
      0,
      0,
      undefined,
    ]);
    expect(found.records[4].buffers[0].records).toEqual([4, 5]);
  });

  test('a gap is one warning, and reading goes on at the next message', async () => {
    const talk = open();
    const frames = [talk.open(), talk.client(stream, 10).toSpliced(2, 1), talk.close()];
    const found = await readAll(pcap(frames));
    expect(found.failed).toEqual(['tcp.gap']);
    expect(found.values('sensor.id')).toEqual([1, 3, 4]);
  });

  test('a gap that nothing acknowledges is found at the end', async () => {
    const talk = connection();
    const found = await readAll(
      pcap([talk.open(), talk.client('ee'.repeat(30), 10).toSpliced(1, 1)]),
    );
    expect(found.check('tcp.gap')).toMatchObject({
      record: undefined,
      expected: 1011,
      actual: 1021,
    });
  });

  test('closing in mid-message is an error, but outlasting the capture is not', async () => {
    const talk = open();
    const start = [talk.open(), talk.client(stream.subarray(0, 20))];
    expect((await readAll(pcap(start))).check('data.truncated')).toMatchObject({
      status: 'unverified',
      cause: 'capture-ended',
    });
    expect((await readAll(pcap([start, talk.close()]))).failed).toEqual(['data.truncated']);
  });

  test('snapped segments raise nothing', async () => {
    const talk = open();
    const found = await readAll(
      pcap([talk.open(), talk.client(stream, 40), talk.close()], { snapLength: 72 }),
    );
    expect(found.failed).toEqual([]);
    expect(found.values('sensor.id')[0]).toBe(1);
  });

  test('ports used again start a new stream, and data sent again after the close does not', async () => {
    const [before, after] = [open(), open({ seq: [77, 88] })];
    const [handshake, data] = [before.open(), before.client(message(1))];
    const frames = [handshake, data, before.close(), data, after.open(), after.client(message(2))];
    expect((await readAll(pcap(frames))).values('sensor.id')).toEqual([1, 2]);
  });

  const fromServer = (payload, more) =>
    tcp(payload, { from: 7777, to: 61001, src: SERVER, dst: CLIENT, ...more });
  const fromClient = (payload, more) => tcp(payload, { to: 7777, ...more });

  test('a damaged segment is one finding, and its good copy counts', async () => {
    const talk = open();
    const [handshake, [good]] = [talk.open(), talk.client(message(1))];
    const damaged = bytes(good);
    damaged[60] ^= 0x55;
    const resent = await readAll(pcap([handshake, damaged, good, talk.close()]));
    expect([resent.failed, resent.values('sensor.id')]).toEqual([['tcp.checksum'], [1]]);
    expect((await readAll(pcap([handshake, damaged]))).values('sensor.id')).toEqual([1]);
  });

  test('a missed or repeated answer to the SYN raises no error', async () => {
    const [syn, answer, ack] = open().open();
    const late = fromServer(message(1).subarray(4), { seq: 5005, ack: 1001 });
    expect((await readAll(pcap([syn, ack, late]))).failed).toEqual(['tcp.gap']);
    const again = [
      fromServer('', { flags: 'SA', seq: 90000, ack: 1001 }),
      fromServer(message(2), { seq: 90001, ack: 1001 }),
    ];
    const found = await readAll(pcap([syn, answer, syn, again]));
    expect([found.failed, found.values('sensor.id')]).toEqual([[], [2]]);
  });

  test('a reset counts by its sequence number, and ends only its own direction', async () => {
    const start = [open().open(), fromClient(message(1).subarray(0, 5), { seq: 1001 })];
    const rest = fromClient(message(1).subarray(5), { seq: 1006 });
    const after = (...frames) => readAll(pcap([start, frames]));
    expect((await after(fromClient('', { flags: 'R', seq: 1006 }))).failed).toEqual([
      'data.truncated',
    ]);
    expect((await after(fromClient('', { flags: 'R', seq: 1013 }))).failed).toEqual(['tcp.gap']);
    expect(
      (await after(fromClient('', { flags: 'R', seq: 9e8 }), rest)).values('sensor.id'),
    ).toEqual([1]);
    expect(
      (await after(fromServer('', { flags: 'R', seq: 5001 }), rest)).values('sensor.id'),
    ).toEqual([1]);
  });

  test('bytes before the first seen are unverified, not called a repeat', async () => {
    const found = await readAll(pcap(open().client(stream, 12).slice(0, 2).reverse()));
    expect(found.check('tcp.gap')).toMatchObject({ status: 'unverified', cause: 'late' });
    expect(found.values('tcp.analysis.retransmission')).toEqual([]);
  });

  test('a connection outlives the thousands that open and close beside it', async () => {
    const talk = open();
    const [handshake, [start, rest]] = [talk.open(), talk.client(message(1), 6)];
    const others = Array.from({ length: 1100 }, (_, i) => open({ clientPort: 1 + i })).map(
      (other) => [other.send(0, 'S'), other.send(1, 'RA')],
    );
    expect((await readAll(pcap([handshake, start, others, rest]))).values('sensor.id')).toEqual([
      1,
    ]);
  });

  test('-d needs no handshake, and holds the stream to the rules', async () => {
    const talk = connection();
    const frames = talk.client(bytes(message(1), '0000 03'), 5);
    const found = await read(pcap(frames), {
      plugins: [sensor],
      decodeAs: ['tcp.port==61002,sensor'],
    });
    expect(found.values('sensor.id')).toEqual([1]);
    expect(found.failed).toEqual(['sensor.length']);
  });
});
