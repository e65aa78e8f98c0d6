/** Turns the symbols of a Huffman block into output. Nearly all the time is spent here. */
import { plural } from '../../plugin-api.js';
import type { BitReader } from './bit-reader.js';
import type { Fault, Obstacle } from './fault.js';
import { END, LITERAL, RANGE, VALUE_SHIFT, type Codes, type HuffmanCode } from './huffman.js';
import { deflateRules as rules } from './rules.js';
import type { OutputWindow } from './window.js';

/** From this length on, a call to the runtime's own copy is faster than a loop. */
const LONG_MATCH = 96;

/** Copies in steps that double, since a match may overlap the bytes that it makes. */
function copyLong(bytes: Uint8Array, from: number, to: number, end: number): void {
  if (to - from === 1) {
    bytes.fill(bytes[from], to, end);
    return;
  }
  for (; to < end; to += to - from)
    bytes.copyWithin(to, from, from + Math.min(to - from, end - to));
}

/**
 * Decodes literals and matches while input and room last. It stops before any symbol that needs
 * thought: the end of the block, a fault, one that is cut, or a distance longer than any so far.
 * It is one function with its state in locals, for speed.
 */
function decodePlainRun(input: BitReader, window: OutputWindow, codes: Codes): void {
  const { view: source, safe } = input;
  const { bytes, view, full, farthest } = window;
  const { literals, distances } = codes;
  const { table: literalTable, mask: literalMask } = literals;
  const { table: distanceTable, mask: distanceMask } = distances;
  let at = input.at;
  let to = window.at;
  while (to < full && at <= safe) {
    let bits = source.getInt32(at >>> 3, true) >> (at & 7);
    let entry = literalTable[bits & literalMask];
    if (entry === 0) entry = literals.search(bits);
    let next = at + (entry & 15);
    if (entry & LITERAL) {
      if (next > safe) break;
      bytes[to++] = entry >> VALUE_SHIFT;
      at = next;
      continue;
    }
    if (!(entry & RANGE)) break;
    let extra = (entry >> 4) & 15;
    const end = to + (entry >> VALUE_SHIFT) + ((bits >> (entry & 15)) & ((1 << extra) - 1));
    next += extra;

    bits = source.getInt32(next >>> 3, true) >> (next & 7);
    entry = distanceTable[bits & distanceMask];
    if (entry === 0) entry = distances.search(bits);
    next += entry & 15;
    extra = (entry >> 4) & 15;
    bits = source.getInt32(next >>> 3, true) >> (next & 7);
    const distance = (entry >> VALUE_SHIFT) + (bits & ((1 << extra) - 1));
    next += extra;
    if (!(entry & RANGE) || distance > farthest || next > safe) break;

    let from = to - distance;
    if (end - to >= LONG_MATCH) {
      copyLong(bytes, from, to, end);
    } else if (distance < 4) {
      while (to < end) bytes[to++] = bytes[from++];
    } else {
      // What is written past the end of the match is overwritten by the next symbols.
      do {
        view.setInt32(to, view.getInt32(from, true), true);
        view.setInt32(to + 4, view.getInt32(from + 4, true), true);
        from += 8;
        to += 8;
      } while (to < end);
    }
    to = end;
    at = next;
  }
  input.at = at;
  window.at = to;
}

/** Reads one code. Bits that are no code count as one, the least that shows the fault. */
export function readEntry(input: BitReader, code: HuffmanCode): number {
  const entry = code.decode(input.peek());
  input.at += entry & 15 || 1;
  return entry;
}

/** The length or distance of an entry, with the extra bits that follow its code. */
export function readRange(input: BitReader, entry: number): number {
  return (entry >> VALUE_SHIFT) + input.read((entry >> 4) & 15);
}

function badSymbol(name: string, entry: number, bit: number): Fault {
  const place = { rule: rules.symbol, bit, count: entry & 15 || 1 };
  if (entry === 0) {
    return {
      ...place,
      cause: 'no-code',
      message: `The next bits are no ${name} code of the block`,
    };
  }
  const actual = entry >> VALUE_SHIFT;
  return {
    ...place,
    actual,
    cause: 'reserved',
    message: `The ${name} symbol ${actual} is reserved`,
  };
}

function tooFar(distance: number, reach: number, bit: number, end: number): Fault {
  const message = `A match reaches ${plural(distance, 'byte')} back, but there ${reach === 1 ? 'is' : 'are'} only ${reach} to copy from`;
  return {
    rule: rules.distance,
    bit,
    count: end - bit,
    actual: distance,
    expected: reach,
    message,
  };
}

function decodeMatch(input: BitReader, window: OutputWindow, codes: Codes, length: number) {
  const { bit } = input;
  const entry = readEntry(input, codes.distances);
  const distance = readRange(input, entry);
  if (input.isPastEnd) return 'cut';
  if (!(entry & RANGE)) return badSymbol('distance', entry, bit);
  if (distance > window.farthest && !window.extendTo(distance)) {
    return tooFar(distance, window.reach, bit, input.bit);
  }
  copyLong(window.bytes, window.at - distance, window.at, window.at + length);
  window.at += length;
  return undefined;
}

/** Decodes up to the end of the block, taking one symbol with care after each plain run. */
export function decodeSymbols(
  input: BitReader,
  window: OutputWindow,
  codes: Codes,
): Obstacle | undefined {
  for (;;) {
    decodePlainRun(input, window, codes);
    if (window.at >= window.full) {
      if (window.isPastLimit) return 'limit';
      window.flush();
    }
    const { bit } = input;
    const entry = readEntry(input, codes.literals);
    if (input.isPastEnd) return 'cut';
    if (entry & END) return undefined;
    if (entry & LITERAL) {
      window.bytes[window.at++] = entry >> VALUE_SHIFT;
    } else if (entry & RANGE) {
      const obstacle = decodeMatch(input, window, codes, readRange(input, entry));
      if (obstacle !== undefined) return obstacle;
    } else {
      return badSymbol('literal/length', entry, bit);
    }
  }
}
