/** The link layer's CRC-24, kept with its bits in the order that they are sent. */
import { defineState, hex, uintBytes, type Cursor } from '../../../plugin-api.js';
import { remember } from '../remember.js';
import { fields, rules, type Reception } from './declarations.js';

export const CRC_BYTES = 3;
export const ADVERTISING_ADDRESS = 0x8e89bed6;
const ADVERTISING_START = 0x555555;
/** x^24 + x^10 + x^9 + x^6 + x^4 + x^3 + x + 1, reflected. */
const POLYNOMIAL = 0xda6000;
const MOST_LINKS = 4096;

/** A connection or a periodic advertising train. */
export interface Link {
  readonly crcStart: number;
  readonly advertising: boolean;
  encrypted: boolean;
}

const ADVERTISING: Link = { crcStart: ADVERTISING_START, advertising: true, encrypted: false };
const links = defineState(() => new Map<number, Link>());

export function linkOf(c: Cursor, accessAddress: number): Link | undefined {
  return accessAddress === ADVERTISING_ADDRESS ? ADVERTISING : c.state(links).get(accessAddress);
}

/** Learns from the access address at `offset` and the CRC start value after it. */
export function noteLink(c: Cursor, offset: number, advertising: boolean): void {
  const link = { crcStart: c.uintAt(offset + 4, CRC_BYTES), advertising, encrypted: false };
  remember(c.state(links), c.u32At(offset), link, MOST_LINKS);
}

function reflect(value: number): number {
  let reflected = 0;
  for (let bit = 0; bit < 24; bit++) reflected = (reflected << 1) | ((value >> bit) & 1);
  return reflected;
}

function swapBytes(value: number): number {
  return ((value & 0xff) << 16) | (value & 0xff00) | (value >> 16);
}

let table: Int32Array | undefined;

function makeTable(): Int32Array {
  return Int32Array.from({ length: 256 }, (_, crc) => {
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    return crc;
  });
}

/** The CRC as the little-endian number that follows the PDU. */
function crc24(pdu: Uint8Array, start: number): number {
  const steps = (table ??= makeTable());
  let crc = reflect(start);
  for (let i = 0; i < pdu.length; i++) crc = (crc >> 8) ^ steps[(crc ^ pdu[i]) & 0xff];
  return crc;
}

/** The CRC that the PDU from `start` to `end` should have, if that can be known. */
export function expectedCrc(c: Cursor, start: number, end: number, link: Link | undefined) {
  if (link === undefined || end + CRC_BYTES > c.captured) return undefined;
  return crc24(c.slice(start, end - start), link.crcStart);
}

const WHY_UNVERIFIED = {
  absent: 'The CRC was not captured.',
  'unknown-start': 'The CRC starts from a value that was agreed before the capture began.',
  decrypted: 'The CRC covers the payload as it was before the sniffer decrypted it.',
};

const WHY_WRONG = {
  reception: ' The sniffer too found it damaged, so trust none of its fields.',
  'byte-swapped': ' Its bytes are in reverse order.',
  'bit-reversed': ' The bits of each byte are in reverse order.',
};

function excuse(actual: number, expected: number | undefined, reception: Reception) {
  if (expected === undefined) return 'unknown-start';
  if (reception.crcGood === false) return undefined;
  if (reception.decrypted) return 'decrypted';
  return reception.crcGood && actual === 0 ? 'absent' : undefined;
}

/** Whether the CRC at `offset` shows that the packet is not as it was sent. */
export function isDamaged(c: Cursor, offset: number, expected: number | undefined, by: Reception) {
  if (expected === undefined) return by.crcGood === false;
  const actual = c.uintAt(offset, CRC_BYTES);
  return actual !== expected && excuse(actual, expected, by) === undefined;
}

function diagnose(actual: number, expected: number, reception: Reception) {
  if (reception.crcGood === false) return 'reception';
  if (swapBytes(actual) === expected) return 'byte-swapped';
  return swapBytes(reflect(actual)) === expected ? 'bit-reversed' : undefined;
}

export function readCrc(c: Cursor, expected: number | undefined, reception: Reception): void {
  const offset = c.position;
  if (c.remaining === 0) {
    return c.unverified(rules.crc, { cause: 'absent', message: WHY_UNVERIFIED.absent });
  }
  const actual = c.uint(fields.crc, CRC_BYTES);
  if (actual === expected) return c.pass(rules.crc, offset, CRC_BYTES, actual);
  const place = { offset, length: CRC_BYTES, actual };
  const excused = excuse(actual, expected, reception);
  if (excused !== undefined || expected === undefined) {
    const cause = excused ?? 'unknown-start';
    return c.unverified(rules.crc, { ...place, cause, message: WHY_UNVERIFIED[cause] });
  }
  const cause = diagnose(actual, expected, reception);
  c.fail(rules.crc, {
    ...place,
    expected,
    cause,
    // A new CRC would only hide what the radio damaged.
    fix: cause === 'reception' ? undefined : uintBytes(expected, CRC_BYTES, true),
    message: `The CRC is ${hex(actual, 3)}, but the packet gives ${hex(expected, 3)}.${cause ? WHY_WRONG[cause] : ''}`,
  });
}
