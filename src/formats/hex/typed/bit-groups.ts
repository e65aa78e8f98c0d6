/** Bytes written in binary are made of hex digits too, and would be read as four or five each. */
import { digitsOf, isMarked, type Cell } from '../rows/cells.js';
import type { Fault } from '../rows/row.js';

const BITS = /^(0b)?[01]{8}$/;
const WHY =
  'these look like bits, not hex. Write them as an array, {0b01001000, …}, or put 0x before each if they are hex.';

/** Small numbers in 32-bit hex words, such as 00000010 or 01000100, are not like this. */
function isDense(digits: string): boolean {
  return /1.*1/.test(digits) && /^(..)*1/.test(digits);
}

export function bitGroupsFault(text: string, cells: readonly Cell[]): Fault | undefined {
  if (cells[0].width !== 8 && cells[0].width !== 10) return undefined;
  const groups = cells.map((cell) => (isMarked(cell) ? '' : digitsOf(text, cell)));
  if (!groups.every((group) => BITS.test(group))) return undefined;
  const signs = [
    groups.length > 1,
    groups.every((group) => group.startsWith('0b')),
    groups.filter(isDense).length > groups.length / 2,
  ];
  return signs.filter(Boolean).length >= 2 ? { at: cells[0].from, why: WHY } : undefined;
}
