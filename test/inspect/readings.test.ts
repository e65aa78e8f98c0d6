import { deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findClues } from '../../src/inspect/clues.js';
import { floatOf } from '../../src/inspect/floats.js';
import { likelyReadings } from '../../src/inspect/hints.js';
import { readValues } from '../../src/inspect/values.js';
import { bytes } from '../support/dissect.js';

// The bytes are from Python's struct and datetime modules, and R's writeBin.
test.each([
  ['00004940', 'f32', 'little', '3.140625'],
  ['3dcccccd', 'f32', 'big', '0.1'],
  ['c0490000', 'f32 parts', 'big', 'sign 1, exponent 128 (2^1), fraction 0x490000'],
  ['7fa00000', 'f32', 'big', 'signalling NaN'],
  ['fff8000000000005', 'f64 parts', 'big', 'sign 1 (negative), payload 0x05'],
  ['a20700000000f07f', 'f64', 'little', "signalling NaN, R's NA"],
  ['feffffffffffffff', 'i64', 'little', '-2'],
  ['fffe8000', '16.16 fixed', 'big', '-1.5'],
  ['012345', 'BCD', 'big', '012345'],
  ['6553f100', 'Unix time', 'big', '2023-11-14 22:13:20 UTC'],
  ['00006dc64717da01', 'FILETIME', 'little', '2023-11-14 22:13:20 UTC'],
  ['aab16e57', 'DOS time', 'little', '2023-11-14 22:13:20'],
])('%s as %s', (input, type, order, text) => {
  expect(readValues(bytes(input)).find((reading) => reading.type === type)[order]).toBe(text);
});

test('any 64 bits are the double that the engine reads', () => {
  const property = fc.property(fc.uint8Array({ minLength: 8, maxLength: 8 }), (data) => {
    const view = new DataView(data.buffer);
    expect(floatOf(view.getBigUint64(0), 8).value).toBe(view.getFloat64(0));
  });
  fc.assert(property);
});

const HELLO = Buffer.from('hello, hello');

test.each([
  ['01 0001c200', 1, '115200 (u32, big-endian) is a standard baud rate'],
  ['4d5a', 0, '0x5a4d read little-endian, 0x4d5a big-endian'],
  ['46464952', 0, 'with its bytes reversed'],
  ['01 0df0adba', 1, '0xbaadf00d: heap memory'],
  ['00 7ff00000000007a2', 1, "R's NA"],
  [Buffer.from('Привет', 'utf16le'), 0, 'UTF-16LE text "Привет"'],
  [Buffer.from('你好世界', 'utf16le').swap16(), 0, 'UTF-16BE text "你好世界"'],
  [bytes('0102', Buffer.from('größer als'), '00ff'), 2, 'UTF-8 text "größer als"'],
  [bytes('8100', Buffer.from('COM3:', 'utf16le'), '000081'), 2, 'UTF-16LE text "COM3:"'],
  [deflateSync(HELLO).subarray(0, 10), 0, 'The start of a zlib stream: "hello'],
  ['ff 00000004 00480069 01', 1, 'Qt QString "Hi"'],
  [bytes('ff 0000000c', deflateSync(HELLO), 'ffff'), 5, 'qCompress: "hello, hello"'],
  [bytes('0102', gzipSync(HELLO), 'ffff'), 2, 'gzip stream that inflates to 12 bytes'],
])('clue %#', (input, offset, words) => {
  const clue = { offset, description: expect.stringContaining(words) };
  expect(findClues(bytes(input)).clues).toContainEqual(expect.objectContaining(clue));
});

test('hints put the telling reading first', () => {
  expect(likelyReadings(bytes('80250000'))[0]).toContain('9600');
  expect(likelyReadings(bytes('00004940'))[0]).toBe('As f32, little-endian: 3.140625');
  expect(likelyReadings(bytes('01 03 0000 000a c5cd'))[0]).toContain('CRC-16/MODBUS');
});

// The check values of the RevEng catalogue.
test.each([
  ['CRC-16/IBM-SDLC', '6e90'],
  ['CRC-16/IBM-3740', '29b1 0d0a'],
  ['CRC-16/XMODEM', '31c3'],
  ['CRC-32/ISO-HDLC', '2639f4cb'],
])('a hint names %s', (name, crc) => {
  expect(likelyReadings(bytes(Buffer.from('123456789'), crc))[0]).toContain(`${name} at 9`);
});

test('any bytes get one to four harmless hints', () => {
  const property = fc.property(fc.uint8Array({ minLength: 1, maxLength: 300 }), (data) => {
    expect(likelyReadings(data).join('\n')).toMatch(/^\P{Cc}+(\n\P{Cc}+){0,3}$/u);
  });
  fc.assert(property);
});
