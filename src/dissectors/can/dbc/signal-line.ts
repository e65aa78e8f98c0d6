import type { Signal } from './database.js';

/** `name [M|m3|m3M] : start|bits@order sign (factor,offset) [min|max] "unit" receivers` */
const SIGNAL =
  /^([^\s:]+)(?:\s+(?:m(\d+))?(m)?)?\s?:\s?(\d+)\s?\|\s?(\d+)\s?@\s?([01])\s?([+-])\s?\(([^,)]*),([^)]*)\)\s?(?:\[([^|\]]*)\|([^\]]*)\])?\s?(?:"([^"]*)")?/i;
const MOST_DECIMALS = 100;

function decimalsOf(value: number): number {
  const [digits, exponent] = value.toExponential().split('e');
  return Math.max(0, (digits.split('.')[1]?.length ?? 0) - Number(exponent));
}

/** Reads what follows `SG_`, or gives nothing if that is no signal. */
export function signalOf(text: string, line: number): Signal | undefined {
  const match = SIGNAL.exec(text.replace(/\s+/g, ' '));
  if (match === null) return undefined;
  const [, name, selected, selects, startText, bits, order, sign] = match;
  const [factor, offset, minimum, maximum] = match.slice(8, 12).map((word) => Number(word ?? 0));
  if (!Number.isFinite(factor + offset) || Number(bits) === 0) return undefined;
  const start = Number(startText);
  const littleEndian = order === '1';
  const decimals = Math.max(decimalsOf(factor), decimalsOf(offset));
  return {
    name,
    // A big-endian signal starts at its highest bit, numbered from the low end of its byte.
    first: littleEndian ? start : start + 7 - 2 * (start % 8),
    bits: Number(bits),
    littleEndian,
    type: sign === '-' ? 'signed' : 'unsigned',
    factor,
    offset,
    decimals: Math.min(MOST_DECIMALS, decimals),
    minimum,
    maximum,
    unit: match[12] ?? '',
    names: new Map(),
    isMultiplexer: selects !== undefined,
    ranges: selected === undefined ? undefined : [[Number(selected), Number(selected)]],
    multiplexer: undefined,
    field: undefined,
    line,
  };
}
