/** The verdicts on constants, enums and checksums. */
import { checksums, hex, hexBytes, uintBytes } from '../../plugin-api.js';
import type { Checksum, Cursor, Finding } from '../../plugin-api.js';
import { constantValue, type Expression } from './language/expression.js';
import type { ChecksumType } from './language/types.js';
import type { Node } from './nodes.js';
import { rules } from './rules.js';
import { integerAt } from './values.js';

/** Bytes that stand in for the message's own while a checksum is computed. */
export interface Patch {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

const PIECE_BYTES = 1024 * 1024;
/** Other models are tried only on a range this short, which bounds the cost of a failure. */
const LONGEST_DIAGNOSED = 4096;
const MOST_PATCHES = 16;

/** The value of one of the node's expressions, or nothing if it has none for this message. */
export function evaluate(node: Node, expression: Expression): bigint | undefined {
  try {
    return expression.evaluate((reference) => BigInt(node.links.get(reference)?.value ?? 0));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function same(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

function otherOrder({ littleEndian }: Node): string {
  const [order, word] = littleEndian ? ['big', 'be'] : ['little', 'le'];
  return ` It is right as ${order}-endian: if that is meant, put "${word}" before the member or give --endian ${order}.`;
}

function remember(patches: Patch[], offset: number, bytes: Uint8Array | undefined): void {
  if (bytes !== undefined && patches.length < MOST_PATCHES) patches.push({ offset, bytes });
}

export function checkEnum(c: Cursor, node: Node, names: Readonly<Record<number, string>>): void {
  const { start: offset, value: actual } = node;
  if (names[Number(actual)] !== undefined || node.inUnion) return;
  const message = `${node.name} is ${actual}, which its enum does not name.`;
  c.fail(rules.enum, { offset, length: node.end - offset, actual, message });
}

/** `bit` is where a bit-field starts within its first byte. */
export function checkNumber(
  c: Cursor,
  node: Node,
  constant: Expression,
  bit: number,
  patches: Patch[],
) {
  const { start: offset, littleEndian, type } = node;
  const length = node.end - offset;
  const bits = node.member?.bits ?? length * 8;
  const wanted = evaluate(node, constant);
  if (wanted === undefined) return;
  const below = BigInt(littleEndian ? bit : length * 8 - bit - bits);
  const word = BigInt(integerAt(c, offset, length));
  const [held, right] = [BigInt.asUintN(bits, word >> below), BigInt.asUintN(bits, wanted)];
  const signed = type.kind === 'signed';
  const [actual, expected] = [held, right].map((n) => (signed ? BigInt.asIntN(bits, n) : n));
  if (held === right) return c.pass(rules.constant, offset, length, actual);
  const fix = uintBytes(word ^ ((held ^ right) << below), length, littleEndian);
  const swapped = bits === length * 8 && same(fix.toReversed(), c.slice(offset, length));
  const show = (n: bigint) => (signed ? String(n) : hex(n, Math.ceil(bits / 8)));
  const message = `${node.name} is ${show(actual)}, but the layout says ${show(expected)}.`;
  const diagnosis = swapped && { cause: 'byte-swapped', message: message + otherOrder(node) };
  c.fail(rules.constant, { offset, length, actual, expected, fix, message, ...diagnosis });
  remember(patches, offset, fix);
}

/** As in C, elements past the last value must be zero. */
export function checkArray(c: Cursor, node: Node, values: readonly Expression[], patches: Patch[]) {
  const { start: offset, children } = node;
  const length = node.end - offset;
  const size = children[0].type.size ?? 1;
  const actual = c.slice(offset, length);
  const fix = new Uint8Array(length);
  values.slice(0, length / size).forEach((value, i) => {
    fix.set(uintBytes(evaluate(node, value) ?? 0, size, children[0].littleEndian), i * size);
  });
  if (same(actual, fix)) return c.pass(rules.constant, offset, length, actual);
  const show = (bytes: Uint8Array) =>
    hexBytes(bytes.subarray(0, 16), ' ') + (length > 16 ? ' …' : '');
  const message = `${node.name} is ${show(actual)}, but the layout says ${show(fix)}.`;
  c.fail(rules.constant, { offset, length, actual, expected: fix, fix, message });
  remember(patches, offset, fix);
}

/** The value that a checksum member holds, or nothing if it should be hex digits and is not. */
export function storedChecksum(c: Cursor, offset: number, { size, asText }: ChecksumType) {
  if (!asText) return integerAt(c, offset, size);
  const digits = String.fromCharCode(...c.slice(offset, size));
  return /^[\da-f]+$/i.test(digits) ? BigInt(`0x${digits}`) : undefined;
}

function* piecesOf(c: Cursor, from: number, to: number, patches: readonly Patch[]) {
  for (let at = from; at < to; at += PIECE_BYTES) {
    const own = c.slice(at, Math.min(PIECE_BYTES, to - at));
    const inside = patches.filter(
      (p) => p.offset < at + own.length && p.offset + p.bytes.length > at,
    );
    const piece = inside.length > 0 ? Uint8Array.from(own) : own;
    for (const { offset, bytes } of inside) {
      piece.set(
        bytes.subarray(Math.max(0, at - offset), at + own.length - offset),
        Math.max(0, offset - at),
      );
    }
    yield piece;
  }
}

function boundOf(c: Cursor, node: Node, bound: Expression, side: 'start' | 'end'): number {
  const member = node.links.get(bound.references[0]);
  return member === undefined ? c.start + Number(constantValue(bound)) : member[side];
}

function diagnose(
  node: Node,
  type: ChecksumType,
  stored: Uint8Array,
  fix: Uint8Array,
  fits: (model: Checksum) => boolean,
) {
  if (!type.asText && same(fix.toReversed(), stored)) {
    return { cause: 'byte-swapped', why: otherOrder(node) };
  }
  // One byte would match some other model by chance too often.
  const family = type.model.size > 1 ? new RegExp(`-${type.model.size * 8}\\b`) : undefined;
  const other =
    family &&
    checksums.names().find((name) => {
      const model = family.test(name) ? checksums.find(name) : undefined;
      return model !== undefined && fits(model);
    });
  return other ? { cause: 'other-model', why: ` It is right for ${other}.` } : { why: '' };
}

/** `patches` are the repairs of the faults found so far in this message. */
export function checkChecksum(c: Cursor, node: Node, type: ChecksumType, patches: Patch[]): void {
  const { start: offset, littleEndian } = node;
  const { model, size: length } = type;
  const from = type.from === undefined ? c.start : boundOf(c, node, type.from, 'start');
  const to = type.to === undefined ? offset : boundOf(c, node, type.to, 'end');
  if (from < c.start || from > to || to > Math.max(c.position, offset)) {
    const message = `${node.name} cannot cover from offset ${from - c.start} up to ${to - c.start} of this message.`;
    return c.unverified(rules.checksum, { offset, length, cause: 'bad-range', message });
  }
  c.littleEndian = littleEndian;
  const stored = storedChecksum(c, offset, type);
  const actual = stored === undefined ? undefined : BigInt(stored);
  const itself = to > offset ? [{ offset, bytes: new Uint8Array(length) }] : [];
  const valueOf = (by: Checksum, mended: readonly Patch[]) =>
    BigInt(by.compute(piecesOf(c, from, to, [...mended, ...itself])));
  const expected = valueOf(model, []);
  const covered = `${model.name} of bytes ${hex(from)} to ${hex(Math.max(from, to - 1))}`;
  if (expected === actual) {
    c.pass(rules.checksum, offset, length, actual);
  } else if (patches.length > 0 && valueOf(model, patches) === actual) {
    const message = `${node.name} is right once the fault before it is mended.`;
    c.unverified(rules.checksum, { offset, length, actual, cause: 'earlier-fault', message });
  } else {
    const digits = hex(expected, model.size).slice(2).toUpperCase();
    const fix = type.asText ? Buffer.from(digits) : uintBytes(expected, length, littleEndian);
    const fits = (other: Checksum) =>
      to - from <= LONGEST_DIAGNOSED && valueOf(other, []) === actual;
    const { cause, why } = diagnose(node, type, c.slice(offset, length), fix, fits);
    const held = actual === undefined ? 'not hex digits' : hex(actual, model.size);
    const message = `${node.name} is ${held}, but the ${covered} is ${hex(expected, model.size)}.${why}`;
    const finding: Finding = { offset, length, actual, expected, cause, fix, message };
    c.fail(rules.checksum, finding);
    remember(patches, offset, fix);
  }
  if (c.explaining) c.explain([`${covered} = ${hex(expected, model.size)}`]);
}
