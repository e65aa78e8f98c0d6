/** Operands made from others: slices, bit masks and functions. */
import { didYouMean } from '../core/nearest.js';
import { bytesOf, numberOf, type Scalar } from './literals.js';
import type { Operand, Search } from './operands.js';
import { FilterError, type Token } from './tokens.js';

/** Values for which `change` gives nothing are left out. */
function mapped(search: Search, change: (value: Scalar) => Scalar | undefined): Operand {
  const some: Search = (record, test) =>
    search(record, (value) => {
      const changed = change(value);
      return changed !== undefined && test(changed);
    });
  return { some, defs: [] };
}

type Cut = (bytes: Uint8Array) => Uint8Array | undefined;

/** `[i]`, `[i:length]`, `[i-j]`, `[:length]` or `[i:]`. A negative place counts from the end. */
function cutOf(range: string, token: Token): Cut {
  const match = /^(-?(?:0x[\da-f]+|\d+))?(?:([:-])(-?(?:0x[\da-f]+|\d+))?)?$/i.exec(range);
  const [, first, mark, second] = match ?? [];
  const [from, to] = [first ?? '0', second].map((text) => Number.parseInt(text));
  if ((first ?? second) === undefined || (mark === ':' && to <= 0)) {
    throw new FilterError(token, `write a slice as [start:length], [first-last] or [index].`);
  }
  return (bytes) => {
    const place = (index: number) => (index < 0 ? bytes.length + index : index);
    const start = place(from);
    let end = mark === undefined ? start + 1 : bytes.length;
    if (second !== undefined) end = mark === ':' ? start + to : place(to) + 1;
    return start >= 0 && start < end && end <= bytes.length
      ? bytes.subarray(start, end)
      : undefined;
  };
}

export function sliced(of: Operand, token: Token): Operand {
  if (of.someBytes === undefined) throw new FilterError(token, 'this has no bytes to slice.');
  const ranges = token.text.slice(1, -1).replace(/\s/g, '').split(',');
  const cuts = ranges.map((range) => cutOf(range, token));
  const operand = mapped(of.someBytes, (bytes) => {
    const parts = cuts.map((cut) => cut(bytes as Uint8Array));
    if (!parts.every((part) => part !== undefined)) return undefined;
    return parts.length === 1 ? parts[0] : Buffer.concat(parts);
  });
  return { ...operand, someBytes: operand.some };
}

export function masked(of: Operand, token: Token): Operand {
  const number = numberOf(token);
  const bytes = bytesOf(token);
  const whole = number !== undefined && Number.isInteger(Number(number));
  if (!whole && !/^[\da-f]{1,2}([:-][\da-f]{1,2})*$/i.test(token.text)) {
    throw new FilterError(token, `a mask is a whole number or bytes, not "${token.text}".`);
  }
  const wide = whole ? BigInt(number) : undefined;
  const narrow = wide !== undefined && wide >= 0 && wide <= 0xffffffff ? Number(wide) : undefined;
  return mapped(of.some, (value) => {
    if (typeof value === 'object') {
      return value.length === bytes.length ? bytes.map((byte, i) => byte & value[i]) : undefined;
    }
    if (typeof value === 'string' || wide === undefined) return undefined;
    if (typeof value !== 'bigint' && !Number.isInteger(Number(value))) return undefined;
    if (typeof value === 'number' && narrow !== undefined) return (value & narrow) >>> 0;
    return BigInt(value) & wide;
  });
}

export function counter({ count, some }: Operand): NonNullable<Operand['count']> {
  if (count !== undefined) return count;
  let found = 0;
  const note = () => ++found < 0;
  return (record) => {
    found = 0;
    some(record, note);
    return found;
  };
}

const FUNCTIONS: Readonly<Record<string, (of: Operand) => Operand>> = {
  len: (of) =>
    mapped(of.someBytes ?? of.some, (value) =>
      typeof value === 'object' || typeof value === 'string' ? value.length : undefined,
    ),
  count(of) {
    const count = counter(of);
    return { some: (record, test) => test(count(record)), defs: [] };
  },
  lower: (of) =>
    mapped(of.some, (value) => (typeof value === 'string' ? value.toLowerCase() : undefined)),
  upper: (of) =>
    mapped(of.some, (value) => (typeof value === 'string' ? value.toUpperCase() : undefined)),
};

export function called(of: Operand, token: Token): Operand {
  if (Object.hasOwn(FUNCTIONS, token.text)) return FUNCTIONS[token.text](of);
  const names = Object.keys(FUNCTIONS);
  const hint = didYouMean(token.text, names) || ` Choose from ${names.join(', ')}.`;
  throw new FilterError(token, `no function is named "${token.text}".${hint}`);
}
