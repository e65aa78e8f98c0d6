/** A row with no offset: bytes, then perhaps a text column or a note. */
import { ASSUMED_AS_WRITTEN, SWAPPED } from '../records/layout.js';
import { byteCount, digitsOf, isMarked, isNearHex, oddFault, pushCells } from '../rows/cells.js';
import {
  isShortWord,
  readCell,
  strayFault,
  wordAt,
  wordFollows,
  type Cell,
} from '../rows/cells.js';
import { omissionAt } from '../rows/omission.js';
import { matchAt, Row, skip, skipSpace, type Fault, type Line } from '../rows/row.js';
import { DISAGREES, findTextColumn, type TextColumn } from '../rows/text-column.js';
import { bitGroupsFault } from './bit-groups.js';
import { scanTyped, SEPARATOR, withoutNoteWords } from './typed-cells.js';

/** What follows the bytes. `words` is a note with nothing to mark it as one. */
export type Tail = 'none' | 'text' | 'comment' | 'note' | 'words';

export interface TypedRow {
  readonly line: Line;
  readonly cells: readonly Cell[];
  readonly tail: Tail;
  readonly text?: TextColumn;
  readonly fault?: Fault;
}

/** What earlier rows have shown. */
export interface TypedHabits {
  /** Bytes below 0x10 have one digit, as Arduino prints them. */
  unpadded: boolean;
  tail: Tail;
  /** The bytes still to come, where a header line gave their number. */
  announced: number | undefined;
}

const NOTHING = /[\s,;:|│+"'`“”‘’)\]}>\\*□]*(\.\s*|\^Z\s*)?$/y;
const COMMENT = /[\s,;"'`)\]}>]*?(\/[/*]|#|\s;|;\s|\s--|\s%\s)/y;
const MORE_BYTES = /([\s,:;-]+(0x)?([\da-f]{2}){1,4}){2,}[\s,;\])}]*$/iy;

/** Whether the word at `at` stands where a cell should, as opposed to starting a note. */
function isStray(text: string, cells: readonly Cell[], at: number): boolean {
  const last = cells[cells.length - 1];
  const separator = text.slice(last.to, at);
  const word = wordAt(text, at);
  const after = at + word.length;
  if (/^[=←→\u3003-\ud7ff]/.test(word)) return false;
  // Set well apart, CR is the name of a byte.
  if (/\s\s|\t/.test(separator) && /^[A-NP-Z]{2}$/.test(word) && !matchAt(MORE_BYTES, text, after))
    return false;
  if (separator === '' || (isNearHex(word) && !wordFollows(text, after) && !/[("]/.test(separator)))
    return true;
  const usual = cells.length > 1 ? text.slice(cells[0].to, cells[1].from) : undefined;
  const inStep = usual === undefined ? /^(,? |[,:;-])$/.test(separator) : separator === usual;
  const atEnd = matchAt(NOTHING, text, after) !== undefined;
  if (inStep && (isNearHex(word) || (word.length <= 2 && (atEnd || !isShortWord(word)))))
    return true;
  const next = readCell(text, after + separator.length);
  const oneOff = (atEnd || next !== undefined) && /^[\da-f]*.[\da-f]*$/i.test(word.slice(0, 64));
  if (inStep && word.length === last.width && (next?.width === last.width || oneOff)) return true;
  return !/[^\s,]/.test(separator) && matchAt(MORE_BYTES, text, after) !== undefined;
}

function tailAfter(text: string, cells: readonly Cell[]): { tail: Tail; fault?: Fault } {
  const { to } = cells[cells.length - 1];
  if (matchAt(NOTHING, text, to)) return { tail: 'none' };
  const rest = text.slice(to).trim();
  // It has a text column's length and dots, and was not found to agree.
  if (
    rest.length >= 8 &&
    rest.length === byteCount(cells) &&
    /\.\S*\./.test(rest) &&
    !matchAt(COMMENT, text, to)
  ) {
    return { tail: 'text', fault: { at: skipSpace(text, to), why: DISAGREES } };
  }
  const omission = omissionAt(text, to);
  if (omission) return { tail: 'note', fault: omission };
  if (matchAt(COMMENT, text, to)) return { tail: 'comment' };
  const at = skip(SEPARATOR, text, to);
  const tail = /[^\s,]/.test(text.slice(to, at)) || '=←→'.includes(text[at]) ? 'note' : 'words';
  if (!isStray(text, cells, at)) return { tail };
  const fault = strayFault(text, at);
  const amongBytes = matchAt(MORE_BYTES, text, at + wordAt(text, at).length) !== undefined;
  return { tail, fault: amongBytes ? { ...fault, slip: true } : fault };
}

function digitFault(line: Line, cells: readonly Cell[], habits: TypedHabits): Fault | undefined {
  const { text } = line;
  const odd = cells.find((cell) => cell.width % 2 === 1 && cell.width > 1);
  if (odd !== undefined) {
    const decimal =
      cells.length > 1 && cells.every((cell) => /^\d{1,3}$/.test(digitsOf(text, cell)));
    return oddFault(text, odd, decimal ? 'For decimal numbers, add --from decimal.' : undefined);
  }
  const negative = cells.find(
    ({ from }) =>
      text[from - 1] === '-' && /[,[{(] ?$/.test(text.slice(Math.max(0, from - 3), from - 1)),
  );
  if (negative)
    return {
      at: negative.from - 1,
      why: 'a byte cannot be negative. For decimal numbers, add --from decimal.',
    };
  const bare = cells.filter((cell) => !isMarked(cell));
  if (bare.length < cells.length && text[cells[0].to] === ',') {
    const unsure = bare.find((cell) => /^[1-9]\d$/.test(digitsOf(text, cell)));
    if (unsure)
      return { at: unsure.from, why: 'this may be decimal, unlike the rest. Add 0x if not.' };
  }
  const lone = bare.find((cell) => cell.width === 1);
  if (lone === undefined || bare.length < cells.length) return undefined;
  // Whatever drops leading zeros drops them all, and prints no wider groups.
  const padded = bare.some(
    (cell) => cell.width > 2 || (cell.width === 2 && text[cell.start] === '0'),
  );
  // 1) on a line of its own numbers a list.
  const closes = /^[\])}]/.test(text.slice(lone.to)) && !/^\s*\w\)\s*$/.test(text);
  const atEnd = lone === cells[cells.length - 1] && !closes;
  if (!padded && (!atEnd || habits.unpadded || line.unfinished)) return undefined;
  return oddFault(text, lone, atEnd ? 'Was the paste cut short?' : undefined);
}

export function readTypedRow(line: Line, from: number, habits: TypedHabits): TypedRow | undefined {
  const { text } = line;
  const found = scanTyped(text, from);
  if (found.length === 0) return undefined;
  const last = found[found.length - 1];
  if (!line.unfinished && line.indent === 0) {
    const regular = found.every((cell) => cell.width <= found[0].width);
    const allBytes = regular && matchAt(NOTHING, text, last.to) !== undefined;
    const { announced } = habits;
    const evidence = { allBytes, expected: habits.tail === 'text', announced, inDump: false };
    const column = findTextColumn(line, found, evidence);
    if (column) return { line, cells: found.slice(0, column.cells), tail: 'text', text: column };
  }
  const cells = withoutNoteWords(text, found);
  const { tail, fault } =
    cells.length < found.length
      ? { tail: 'words' as const, fault: undefined }
      : tailAfter(text, cells);
  return {
    line,
    cells,
    tail,
    fault: fault ?? digitFault(line, cells, habits) ?? bitGroupsFault(text, cells),
  };
}

/** For the name of the form, where a row may hold numbers: those of `od -An -x`, or `0x1234 0x5678`. */
export function orderNote({ line, cells, text }: TypedRow, swap: boolean): string | undefined {
  const [first, second] = cells;
  if (first.width < 4 || first.width > 16 || second?.width !== first.width) return undefined;
  if (text !== undefined) return swap ? SWAPPED : undefined;
  return isMarked(first) || /^( [\da-f]+)+$/.test(line.text) ? ASSUMED_AS_WRITTEN : undefined;
}

/** The row's bytes, with words swapped where the text column shows them so. */
export function typedBytes({ line, cells, text }: TypedRow, swap: boolean): Row {
  const row = pushCells(new Row(line), cells);
  if (!swap || text?.swapped === undefined) {
    row.glyphs = text?.written;
    return row;
  }
  const { swapped } = text;
  // A byte with no character is the filler of a last word.
  const order = [...swapped.keys()].filter((i) => swapped[i] >= 0);
  order.sort((one, other) => swapped[one] - swapped[other]);
  const turned = new Row(line);
  for (const i of order) turned.push(row.bytes[i], row.starts[i], row.ends[i]);
  turned.glyphs = order.map((i) => swapped[i]);
  return turned;
}
