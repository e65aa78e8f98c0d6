/** Reads the members that hold one value. Each leaves an integer in its node, for expressions. */
import { hexBytes, type Cursor, type FieldDef } from '../../plugin-api.js';
import type { Scalar } from './language/types.js';
import type { Node } from './nodes.js';
import { rules } from './rules.js';

const LONGEST_TEXT = 1024 * 1024;
const LONGEST_BCD = 64;

/** An unsigned integer of any size, in the cursor's byte order. */
export function integerAt(c: Cursor, offset: number, size: number): number | bigint {
  if (size <= 6) return c.uintAt(offset, size);
  const bytes = Uint8Array.from(c.slice(offset, size));
  return BigInt(`0x${hexBytes(c.littleEndian ? bytes.reverse() : bytes)}`);
}

export function readScalar(c: Cursor, node: Node, { kind, size }: Scalar, def: FieldDef): void {
  if (kind === 'float') {
    if (size === 8) return void c.f64(def);
    const value = c.f32(def);
    if (Number.isFinite(value) && c.wants(def)) c.show(shortestFloat(value));
  } else if (kind === 'bcd') {
    readBcd(c, node, 1, def);
  } else if (kind === 'wide') {
    readString(c, node, kind, size, size, def);
  } else if (kind === 'char') {
    // A lone `char` is a small number more often than it is a letter.
    const code = (node.value = c.int(def, 1));
    if (code >= 0x20 && code < 0x7f && c.wants(def))
      c.show(`${code} '${String.fromCharCode(code)}'`);
  } else if (kind === 'bool') {
    node.value = c.u8At(c.position);
    c.take(def, 1, node.value !== 0);
  } else if (size <= 6) {
    node.value = kind === 'signed' ? c.int(def, size) : c.uint(def, size);
  } else {
    const raw = BigInt(integerAt(c, c.position, size));
    node.value = c.take(def, size, kind === 'signed' ? BigInt.asIntN(size * 8, raw) : raw);
  }
}

/** The fewest digits that give the same `float` back: 0.1, not 0.10000000149011612. */
function shortestFloat(value: number): string {
  for (let digits = 1; ; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
}

/** Reads a bit-field that starts `bit` bits into the record, without moving. */
export function readBits(c: Cursor, node: Node, bit: number, count: number, def: FieldDef): void {
  const first = bit % 8;
  const size = Math.ceil((first + count) / 8);
  const below = c.littleEndian ? first : size * 8 - first - count;
  const word = BigInt(integerAt(c, (bit - first) / 8, size)) >> BigInt(below);
  const { kind } = node.type;
  const value = (kind === 'signed' || kind === 'char' ? BigInt.asIntN : BigInt.asUintN)(
    count,
    word,
  );
  node.value = count > 48 ? value : Number(value);
  c.bits(
    def,
    bit,
    count,
    kind === 'bool' ? value !== 0n : node.value,
    c.littleEndian ? 'lsb' : 'msb',
  );
}

/** Reads `length` bytes of elements of `unit` bytes as one value. */
export function readString(
  c: Cursor,
  node: Node,
  kind: Scalar['kind'],
  unit: number,
  length: number,
  def: FieldDef,
): void {
  if (kind === 'bcd' && length <= LONGEST_BCD) return readBcd(c, node, length, def);
  c.need(length);
  const isText = (kind === 'char' || kind === 'wide') && length <= LONGEST_TEXT;
  if (isText && c.wants(def)) c.take(def, length, decode(c, unit, length));
  else c.bytes(def, length);
}

/** Text up to its first NUL: UTF-8 where that is valid and else Latin-1, or UTF-16, or UTF-32. */
function decode(c: Cursor, unit: number, length: number): string {
  const codes: number[] = [];
  for (let at = c.position; at < c.position + length && c.uintAt(at, unit) !== 0; at += unit) {
    codes.push(c.uintAt(at, unit));
  }
  if (unit > 1) return codes.map((n) => String.fromCodePoint(n > 0x10ffff ? 0xfffd : n)).join('');
  const bytes = Buffer.from(codes);
  const text = bytes.toString('utf8');
  return text.includes('\ufffd') ? bytes.toString('latin1') : text;
}

export function readCString(c: Cursor, node: Node, def: FieldDef): void {
  let end = c.position;
  while (c.u8At(end++) !== 0);
  readString(c, node, 'char', 1, end - c.position, def);
}

/** The most significant digit comes first, unless the member itself says `le`. */
function readBcd(c: Cursor, node: Node, length: number, def: FieldDef): void {
  const { position: offset } = c;
  const bytes = Uint8Array.from(c.slice(offset, length));
  const { littleEndian } = node.type.kind === 'array' ? node.type.element : node.type;
  const nibbles = hexBytes(littleEndian ? bytes.reverse() : bytes);
  const digits = /^(\d*)f*$/.exec(nibbles)?.[1];
  if (digits !== undefined) {
    node.value = c.take(def, length, digits.length > 15 ? BigInt(digits) : Number(digits));
    return c.show(digits || 'no digits');
  }
  c.bytes(def, length);
  node.value = 0;
  if (node.inUnion) return;
  const message = `${node.name} is ${nibbles}, but BCD has only the digits 0 to 9.`;
  c.fail(rules.bcd, { offset, length, actual: nibbles, message });
  if (node.used) c.giveUp();
}
