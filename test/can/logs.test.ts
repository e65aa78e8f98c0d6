import { inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isDissectError } from '../../src/core/errors.js';
import { sample } from '../support/cli.js';
import { bytes, mutated, read, reading } from '../support/dissect.js';
import { lines, readLog } from './support.js';

const TWELVE = '01 02 03 04 05 06 07 08 09 0A 0B 0C';
const FD_RECORD = '000001230c0500000102030405060708090a0b0c';
const timesOf = (log) => log.records.map((record) => record.time);

// python-can 4.1 wrote all four samples from the same frames.
test.each(['asc', 'blf', 'csv'])('bus.%s holds the frames and times of bus.log', async (ending) => {
  const [log, other] = [
    await readLog(sample('can/bus.log')),
    await readLog(sample(`can/bus.${ending}`)),
  ];
  expect(log.hex[0]).toBe('000004360800000004200010fe000001');
  expect(other.hex).toEqual(log.hex);
  // BLF keeps the nanoseconds of python-can's floating-point times.
  const micro = (time) => Number(time).toFixed(6);
  expect(timesOf(other).map(micro)).toEqual(timesOf(log).map(micro));
});

test('ASC: every kind of frame, and events that are none', async () => {
  const log = await readLog(
    lines(
      'date Die Okt 3 15:06:13.191 2017',
      'base hex  timestamps absolute',
      '0.01 CAN 1 Status:chip status error active',
      '0.02 1 Statistic: D 0 R 0 XD 0 XR 0 E 0 O 0 B 0.00%',
      '0.03 1 123 TxRq d 1 11',
      '0.04 1 123x Tx d 1 11 Length = 1000 BitCount = 57 ID = 291x',
      '0.05 1 Climate Rx d 1 11 Length = 1000 BitCount = 57 ID = 1078',
      '0.06 1 123 Rx r 4',
      '0.07 1 ErrorFrame ECC: 10100010',
      `0.08 CANFD 1 Rx 123 Named 1 0 9 12 ${TWELVE} 1000 130 3000 0 0 0 0 0`,
      '0.09 CANFD 1 Rx 123 0 0 1 1 11 1000 130 0 0 0 0 0 0',
      '0.10 1 123 Rx d 2 11 2G',
    ),
  );
  expect(log.hex).toEqual([
    '800001230100000011',
    '000004360100000011',
    '4000012304000000',
    '20000088080000000000040200000000',
    FD_RECORD,
    '000001230100000011',
  ]);
  expect(log.records[0].time).toBe('1507043173.231000000');
  expect(log.failed).toEqual(['can.error', 'can.line']);
});

test('ASC in decimal, with times since the last event', async () => {
  const frame = '0.5 1 291 Rx d 2 17 255';
  const log = await readLog(lines('base dec timestamps relative', frame, frame));
  expect(log.hex[0]).toBe('000001230200000011ff');
  expect(timesOf(log)).toEqual(['0.500000000', '1.000000000']);
});

// The columns are those of PEAK's "CAN TRC File Format".
test.each([
  ['1.0', '1) 1500 0123 2 11 22', '2) 1600 FFFFFFFF 4 00 00 00 08 -- -- -- -- BUSHEAVY'],
  ['1.1', '1) 1500.0 Rx 0123 2 11 22', '2) 1600.0 Warng FFFFFFFF 4 00 00 00 08 BUSHEAVY'],
  ['1.2', '1) 1500.000 1 Rx 0123 2 11 22', '2) 1600.000 1 Warng FFFFFFFF 4 00 00 00 08'],
  ['1.3', '1) 1500.000 1 Rx 0123 - 2 11 22', '2) 1600.000 1 Warng FFFFFFFF - 4 00 00 00 08'],
  ['2.0', '1 1500.000 DT 0123 Rx 2 11 22', '2 1600.000 ST Rx 00 00 00 08'],
  ['2.1', '1 1500.000 DT 1 0123 Rx - 2 11 22', '2 1600.000 EV 1 Ignition on'],
])('TRC %s', async (version, frame, status) => {
  const log = await readLog(
    lines(`;$FILEVERSION=${version}`, ';$STARTTIME=45244.9259259259', frame, status),
  );
  expect(log.hex).toEqual(['00000123020000001122']);
  expect(timesOf(log)).toEqual(['1700000001.500000000']);
  expect((await readLog(lines(frame))).hex).toEqual(log.hex);
});

test('TRC: CAN FD, remote and error frames', async () => {
  const log = await readLog(
    lines(
      ';$FILEVERSION=2.0',
      ';$COLUMNS=N,O,T,I,d,l,D',
      `1 1.0 FB 0123 Rx 12 ${TWELVE}`,
      '2 2.0 RR 00000123 Rx 3',
      '3 3.0 ER Rx 04 01 02 05 80',
    ),
  );
  expect(log.hex).toEqual([FD_RECORD, 'c000012303000000', '20000288080000000000040200008005']);
});

test('SavvyCAN CSV, also as a spreadsheet saves it', async () => {
  const text = lines(
    'Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8',
    '1500000,00000123,false,Rx,0,2,11,02,00,00,00,00,00,00,',
  );
  const saved = `Drive;;\n${text.toUpperCase().replaceAll(',', ';').replace(';02', ';2')};;;\n`;
  for (const log of [await readLog(text), await readLog(saved)]) {
    expect(log.hex).toEqual(['00000123020000001102']);
    expect(timesOf(log)).toEqual(['1.500000000']);
  }
});

test('a CSV without a column that it needs is refused by name', async () => {
  const text = 'timestamp,arbitration_id,extended,remote,error,dlc\n';
  await expect(readLog(text)).rejects.toThrow(/line 1: .* no column "data"/);
});

const BLF = sample('can/bus.blf');

/** The sample's objects again, in containers of `size` bytes that are not compressed. */
function repacked(size) {
  const objects = inflateSync(BLF.subarray(144 + 32));
  const parts = [BLF.subarray(0, 144)];
  for (let at = 0; at < objects.length; at += size) {
    const content = objects.subarray(at, at + size);
    const header = bytes('4c4f424a 1000 0100 00000000 0a000000', Buffer.alloc(16));
    header.writeUInt32LE(32 + content.length, 8);
    parts.push(header, content, Buffer.alloc(content.length % 4));
  }
  return bytes(...parts);
}

test('BLF objects may straddle containers and chunks', async () => {
  const log = await read(repacked(37), { chunkBytes: 11 });
  expect(log.hex).toEqual((await readLog(BLF)).hex);
  expect(log.failed).toEqual([]);
});

test('a cut or damaged BLF is one finding, after the frames before it', async () => {
  const cut = await readLog(repacked(100).subarray(0, 144 + 132 + 50));
  expect([cut.hex.length, cut.failed]).toEqual([2, ['capture.truncated']]);
  expect((await readLog(Buffer.from(BLF).fill(0xff, 180, 190))).failed).toEqual([
    'capture.damaged',
  ]);
});

test.each([
  ['candump', sample('can/overridden.log')],
  ['candump', sample('can/broken-frames.txt')],
  ['asc', sample('can/bus.asc').subarray(0, 400)],
  ['trc', sample('can/bus.trc')],
  ['can-csv', sample('can/bus.csv').subarray(0, 200)],
  ['blf', repacked(1000)],
])('damage to a %s file breaks nothing', async (from, content) => {
  const readOne = reading({ from });
  const survives = (input) => readOne(input).then(Boolean, isDissectError);
  await fc.assert(fc.asyncProperty(mutated([content]), survives), { numRuns: 80 });
});

test('a TRC may leave out the message numbers, and end a setting with a semicolon', async () => {
  const head = [';$FILEVERSION=2.0', ';$STARTTIME=25570.5;', ';$COLUMNS=O,T,I,d,l,D'];
  const { records } = await readLog(lines(...head, '1059.900 DT 0300 Rx 2 00 01'));
  expect(records.map((record) => record.time)).toEqual(['129601.059900000']);
});

test('in ASC, a name is no id, and a frame with a broken time is a finding', async () => {
  const frames = ['1.0 1 ACC Rx d 1 05 Length = 1 BitCount = 2 ID = 291', '1.x 1 123 Rx d 1 05'];
  const log = await readLog(lines('base hex timestamps absolute', ...frames));
  expect([log.values('can.id'), log.failed]).toEqual([[0x123], ['can.line']]);
});
