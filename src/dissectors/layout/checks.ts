/** The verdicts on constants and enums, and what they share with those on checksums. */
import { hex, hexBytes, uintBytes, type Cursor } from '../../plugin-api.js';
import type { Expression } from './language/expression.js';
import type { Node } from './nodes.js';
import { rules } from './rules.js';
import { integerAt } from './values.js';

/** Bytes that stand in for the message's own while a checksum is computed. */
export interface Patch {
  readonly offset: number;
  readonly bytes: Uint8Array;
}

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

/** One form for each value, so that `===` compares them. */
export function narrow(value: number | bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

export function same(a: Uint8Array, b: Uint8Array): boolean {
  return Buffer.compare(a, b) === 0;
}

export function otherOrder({ littleEndian }: Node): string {
  const [order, word] = littleEndian ? ['big', 'be'] : ['little', 'le'];
  return ` It is right as ${order}-endian: if that is meant, declare it "${word}", or give --endian ${order} for all members.`;
}

export function remember(patches: Patch[], offset: number, bytes: Uint8Array | undefined): void {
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
  const [actual, expected] = [held, right].map((n) => narrow(signed ? BigInt.asIntN(bits, n) : n));
  if (held === right) return c.pass(rules.constant, offset, length, actual);
  const fix = uintBytes(word ^ ((held ^ right) << below), length, littleEndian);
  const swapped = bits === length * 8 && same(fix.toReversed(), c.slice(offset, length));
  const show = (n: number | bigint) => (signed ? String(n) : hex(n, Math.ceil(bits / 8)));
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
