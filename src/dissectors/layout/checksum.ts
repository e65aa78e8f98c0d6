/** The verdict on a checksum member. */
import { checksums, hex, uintBytes } from '../../plugin-api.js';
import type { Checksum, Cursor, Finding } from '../../plugin-api.js';
import { narrow, otherOrder, remember, same, type Patch } from './checks.js';
import { constantValue, type Expression } from './language/expression.js';
import type { ChecksumType } from './language/types.js';
import type { Node } from './nodes.js';
import { rules } from './rules.js';
import { integerAt } from './values.js';

const PIECE_BYTES = 1024 * 1024;
/** Other models are tried only on a range this short, which bounds the cost of a failure. */
const LONGEST_DIAGNOSED = 4096;

/** The value that a checksum member holds, or nothing if it should be hex digits and is not. */
export function storedChecksum(c: Cursor, offset: number, { size, asText }: ChecksumType) {
  if (!asText) return integerAt(c, offset, size);
  const digits = String.fromCharCode(...c.slice(offset, size));
  return /^[\da-f]+$/i.test(digits) ? narrow(BigInt(`0x${digits}`)) : undefined;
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
  const actual = stored === undefined ? undefined : narrow(stored);
  const itself = to > offset ? [{ offset, bytes: new Uint8Array(length) }] : [];
  const valueOf = (by: Checksum, mended: readonly Patch[]) =>
    narrow(by.compute(piecesOf(c, from, to, [...mended, ...itself])));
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
