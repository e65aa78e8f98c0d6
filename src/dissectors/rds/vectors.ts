/** Lengths, and the elements of R's atomic vectors. */
import { isAscii, isUtf8 } from 'node:buffer';
import type { Cursor, FieldDef, Value } from '../../plugin-api.js';
import { fields, Flag, rules } from './declarations.js';

const NA_INTEGER = -(2 ** 31);
/** The low word that tells R's NA from other NaNs. */
const NA_PAYLOAD = 1954;
const LONGEST_TEXT = 1 << 20;

export function readLength(c: Cursor): number {
  const offset = c.position;
  const length = c.int(fields.length, 4);
  if (length >= 0) return length;
  const message = `The length is ${length}, but it cannot be negative.`;
  c.stop(rules.length, { offset, length: 4, actual: length, message });
}

export function readVectorLength(c: Cursor): number {
  const at = c.position;
  if (c.u32At(at) !== 0xffffffff) return readLength(c);
  return c.take(fields.length, 12, c.u32At(at + 4) * 2 ** 32 + c.u32At(at + 8));
}

export interface Element {
  readonly size: number;
  readonly defs: readonly FieldDef[];
  read(c: Cursor, levels: readonly string[]): void;
}

function doubleAt(c: Cursor, at: number): Value {
  const value = c.scan((view, index) => view.getFloat64(index, c.littleEndian), at, 8);
  return Number.isNaN(value) && c.u32At(c.littleEndian ? at : at + 4) === NA_PAYLOAD ? 'NA' : value;
}

function readDouble(c: Cursor, def: FieldDef): void {
  const value = c.take(def, 8, doubleAt(c, c.position));
  if (value === 'NA') c.show('NA');
}

function readInteger(c: Cursor, levels: readonly string[]): void {
  const value = c.u32At(c.position) | 0;
  c.take(fields.integer, 4, value === NA_INTEGER ? 'NA' : value);
  if (value === NA_INTEGER) c.show('NA');
  else if (value >= 1 && value <= levels.length) c.show(`${levels[value - 1]} (${value})`);
}

function readLogical(c: Cursor): void {
  const value = c.u32At(c.position) | 0;
  c.take(fields.logical, 4, value === NA_INTEGER ? 'NA' : value !== 0);
  c.show(value === NA_INTEGER ? 'NA' : value === 0 ? 'FALSE' : 'TRUE');
}

function readComplex(c: Cursor): void {
  readDouble(c, fields.real);
  readDouble(c, fields.imaginary);
}

export const ELEMENTS: Readonly<Record<number, Element | undefined>> = {
  10: { size: 4, defs: [fields.logical], read: readLogical },
  13: { size: 4, defs: [fields.integer], read: readInteger },
  14: { size: 8, defs: [fields.double], read: (c) => readDouble(c, fields.double) },
  15: { size: 16, defs: [fields.real, fields.imaginary], read: readComplex },
};

/** Reads the elements that are here. No check looks at them, so unwanted ones are passed over. */
export function readElements(
  c: Cursor,
  element: Element,
  count: number,
  levels: readonly string[],
): void {
  const present = Math.min(count, Math.floor(c.available / element.size));
  if (element.defs.some((def) => c.wants(def))) {
    for (let i = 0; i < present; i++) element.read(c, levels);
  } else c.skip(present * element.size);
  if (present < count) c.need((count - present) * element.size);
}

function decode(bytes: Buffer, flags: number, nativeEncoding: string): string {
  if (isAscii(bytes) || flags & (Flag.LATIN1 | Flag.BYTES)) return bytes.toString('latin1');
  const codePage = /^CP(125[0-8])$/.exec(nativeEncoding);
  if (flags & Flag.UTF8 || codePage === null) {
    return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  }
  return new TextDecoder(`windows-${codePage[1]}`).decode(bytes);
}

/** What follows the flags of a string. NA has the value null, unlike the text "NA". */
export function readString(c: Cursor, def: FieldDef, flags: number, encoding: string): string {
  if (c.u32At(c.position) === 0xffffffff) {
    c.take(def, 4, null);
    c.show('NA');
    return 'NA';
  }
  const length = readLength(c);
  const offset = c.position;
  if (length > LONGEST_TEXT) {
    c.bytes(def, length);
    return '…';
  }
  const slice = c.slice(offset, length);
  const bytes = Buffer.from(slice.buffer, slice.byteOffset, length);
  if (flags & Flag.UTF8 && !isUtf8(bytes)) {
    const message = 'The string is marked as UTF-8, but is not. It is shown as Latin-1.';
    c.fail(rules.encoding, { offset, length, message });
  }
  return c.take(def, length, decode(bytes, flags, encoding));
}
