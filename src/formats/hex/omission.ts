/** Marks that stand for bytes which the text does not hold. */
import { matchAt, type Fault } from './row.js';

export const LEFT_OUT = 'bytes are left out here. Paste all of them, or delete the mark.';
const GDB_REPEATS =
  'gdb has left out repeated bytes here. Print again after "set print repeats 0".';
/** `[...]`, `<snip>`, or a count of repeats such as `(x12)`. */
const MARK = String.raw`[[(<] ?(?:\.{3}|…|snip(?:ped)?|truncated|omitted|[x×]\d+) ?[\])>]`;
const AHEAD = new RegExp(String.raw`[\s,]*(?=\.{2,}|…|\?\?|etc\b|<repeats |${MARK})`, 'iy');
const WHOLE_LINE = new RegExp(String.raw`^\s*(\.{3,}|…|${MARK})\s*$`, 'i');

/** The fault, if such a mark comes next. */
export function omissionAt(text: string, from: number): Fault | undefined {
  const gap = matchAt(AHEAD, text, from);
  if (gap === undefined) return undefined;
  const at = from + gap[0].length;
  return { at, why: text.startsWith('<repeats ', at) ? GDB_REPEATS : LEFT_OUT };
}

/** Whether a line says only that rows are left out. */
export function isOmission(words: string): boolean {
  return WHOLE_LINE.test(words);
}
