/** Finds what would be lost or misread by passing over the text between and after a row's cells. */
import { digitsOf, isMarked } from '../rows/cells.js';
import { COMPUTED, LEFT_OUT } from '../rows/omission.js';
import type { Fault } from '../rows/row.js';
import type { TypedRow } from './typed-row.js';

const SPACED_PAIRS = /\b[\da-f]{2}(?: [\da-f]{2}\b){2,}/i;
const SECOND_MESSAGE = /\b([TR]X|re(sponse|ply|ceived|cv)) ?[:=] *(0x)?([\da-f]{2})+\b/i;
const PAIRS = String.raw`(?:0x)?[\da-f]{2}(?:,? (?:0x)?[\da-f]{2})+`;
const CLOSE = String.raw`(?=\s*(?:[\])}>]|$))`;
/** A field's name and its bytes: any name before several pairs, or a checksum's before any hex. */
const FIELD = new RegExp(
  String.raw`(?:^|[[({<])[^\w[({<]{0,40}(?:((?:[a-z][\w-]*[ :=]+){0,2}?)(${PAIRS})|` +
    String.raw`(?:crc|fcs|lrc|bcc|checksum|chk|cs)(?:-?\d\d?)?[ :=]+((?:0x)?(?:[\da-f]{2})+))${CLOSE}`,
  'i',
);
/** These speak of other bytes than the message's. */
const REMARK = /\b(expect\w*|should|not|was|is|be|of|or|vs|want\w*|like|see)\b/i;
const MISTYPED_PAIR = /^\W+(\d\w|\w\d)\W/;
const PLACEHOLDER = /(?<=[\s,])(__|\*\*|--)(?=[\s,])/;
const OPERATOR = /^\s*([|+*]|<<|>>)\s*$|^\s+(-)\s+$/;
const OPERATOR_AFTER = /^\s*(?:<<|>>|[&^*|+])\s*(?:\d+\s*(?:$|[,)])|0x|[A-Z][A-Z_\d]+\s*[,)])/;

/** Whether the digits only say again what the row holds, in either byte order. */
function restates({ line, cells }: TypedRow, value: string): boolean {
  const held = cells.map((cell) => digitsOf(line.text, cell).toLowerCase()).join('');
  const pairs = value.toLowerCase().replaceAll('0x', '').match(/\w\w/g) ?? [];
  return held.endsWith(pairs.join('')) || held.endsWith(pairs.reverse().join(''));
}

function fieldIn(row: TypedRow, note: string, from: number): Fault | undefined {
  const field = FIELD.exec(note);
  if (field === null || REMARK.test(field[1] ?? '')) return undefined;
  const value = field[2] ?? field[3];
  if (restates(row, value)) return undefined;
  const why = 'these may be more bytes. Delete the words before them, or put # before a note.';
  return { at: from + field.index + field[0].length - value.length, why };
}

function inNote(row: TypedRow): Fault | undefined {
  const { line, cells, tail } = row;
  if (tail !== 'note' && tail !== 'words') return undefined;
  const { to } = cells[cells.length - 1];
  const note = line.text.slice(to).replace(/\s(#|\/\/).*/, '');
  const answer = note.search(SECOND_MESSAGE);
  if (answer >= 0) return { at: to + answer, why: 'a second message starts here. Give it a line.' };
  const run = SPACED_PAIRS.exec(note);
  if (run === null || run[0].length < cells.length * 3) {
    return row.fault === undefined ? fieldIn(row, note, to) : undefined;
  }
  // A slip in one byte explains why more follow it.
  if (row.fault !== undefined && MISTYPED_PAIR.test(note)) return row.fault;
  const why =
    'more bytes stand here than before the words. Put # before a note, or : after a label.';
  return { at: to + run.index, why };
}

function betweenCells(row: TypedRow): Fault | undefined {
  const { line, cells } = row;
  for (let i = 1; i < cells.length; i++) {
    const { to } = cells[i - 1];
    if (cells[i].from - to < 4) continue;
    const gap = line.text.slice(to, cells[i].from);
    if (gap.includes('/*')) continue;
    const blank = gap.search(PLACEHOLDER);
    const fault = blank < 0 ? fieldIn(row, gap, to) : { at: to + blank, why: LEFT_OUT };
    if (fault !== undefined) return fault;
  }
  return undefined;
}

function areFlags({ line, cells }: TypedRow): boolean {
  const values = cells.map((cell) => parseInt(digitsOf(line.text, cell), 16));
  return values.reduce((all, bits) => all | bits) === values.reduce((sum, bits) => sum + bits);
}

/** `0x80 | 0x03` is one byte. In a table, or between groups of bytes, the bar divides. */
function expression(row: TypedRow): Fault | undefined {
  const { line, cells, tail } = row;
  const { text } = line;
  if (!isMarked(cells[0]) || tail === 'text' || /^\s*\|/.test(text)) return undefined;
  const gaps = cells.slice(1).map((cell, i) => text.slice(cells[i].to, cell.from));
  const index = gaps.findIndex((gap) => OPERATOR.test(gap));
  if (index < 0) {
    const { to } = cells[cells.length - 1];
    const rest = text.slice(to);
    return OPERATOR_AFTER.test(rest) ? { at: to + rest.search(/\S/), why: COMPUTED } : undefined;
  }
  const sign = gaps[index].trim();
  const joinsAll = gaps.every((gap) => gap.trim() === sign);
  const computes = joinsAll
    ? gaps.length === 1 || (sign === '|' ? areFlags(row) : sign !== '-')
    : sign.length > 1 || gaps.some((gap) => gap.includes(','));
  return computes ? { at: cells[index].to + gaps[index].indexOf(sign), why: COMPUTED } : undefined;
}

export function faultInNotes(row: TypedRow): Fault | undefined {
  return expression(row) ?? betweenCells(row) ?? inNote(row);
}
