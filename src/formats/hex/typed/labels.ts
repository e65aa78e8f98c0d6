/** Finds the bytes after a label, such as `TX :`, `ROM =` or `send("`. */
import { directionOf } from '../records/heading.js';
import { byteCount, digitsOf, isMarked, readCell } from '../rows/cells.js';
import { LEFT_OUT, startsWithPlaceholder } from '../rows/omission.js';
import { matchAt, type Fault, type Line } from '../rows/row.js';
import { damageAtStart, judge } from './prose.js';
import { isWordLike } from './typed-cells.js';
import { readTypedRow, type TypedHabits, type TypedRow } from './typed-row.js';

export interface Labelled {
  readonly label: string;
  readonly row: TypedRow;
  /** One short value may be a fact in a title, as in "Status: 0A". A decimal one most likely is. */
  readonly kind: 'bytes' | 'value' | 'number';
}

/** What may end a label. A colon between two bytes does not. */
const LABEL_END =
  /[=>\]→←：◇◆]\s*|:(?:\**\s+|(?<!\b[\da-f]{1,8}:))|[)\]<.-]\s+|\((?!0x\))|["'[{]|\t+|(?:\b[tr]x|(?<=: )(?:sen[dt]|recv|received)) +(?=\w\w \w\w\b)/gi;
const PLAIN_WORDS = /\s*((?:[^\s\d]\S*\s+){1,8}?)(?=(0x)?[\da-f]{1,2}\b[ ,:-]|[\da-f]{8}|\w\w$)/iy;
const CONTROL_NAME = /(.{0,200}?)([<[](?:SOH|STX|DLE|ESC)[>\]])(?= ?[\da-fA-F]{2})/y;
const LONGEST_LABEL = 200;
const DATA_LABEL = /\b(data|payload|hex|a?pdu|msg|message|raw|rom|re(quest|ply|sponse))\W*$/i;
const FACT_LABEL = /(len|length|size|count|port|baud|offset|version|time|date)\W*$/i;

/** Where bytes could start after a label. */
export function labelEnds(text: string, from: number): number[] {
  const start = text.slice(0, from + LONGEST_LABEL);
  const ends: number[] = [];
  LABEL_END.lastIndex = from;
  while (LABEL_END.test(start)) ends.push(LABEL_END.lastIndex);
  return ends;
}

function promisesBytes(label: string): boolean {
  const short = label.split(/\s+/).length <= 6 && !FACT_LABEL.test(label);
  return (
    !/[([]$/.test(label) && ((short && directionOf(label) !== undefined) || DATA_LABEL.test(label))
  );
}

/** Versions, addresses such as 10.10.10.10, counts in brackets, times of day, and words. */
function isOtherNumber(label: string, { line, cells, fault }: TypedRow): boolean {
  const start = line.text.slice(cells[0].from, cells[0].from + 24);
  const dotted = /^\d+\.\d/.test(start) && cells.length <= 5;
  if (dotted && !(promisesBytes(label) && /^\w\w(\.\w\w)+ \(\d+\)/.test(start))) return true;
  if (cells.length > 4) return false;
  const words =
    fault &&
    cells.some(
      (cell) => cell.width % 2 === 1 && isWordLike(digitsOf(line.text, cell)) && cell.width > 1,
    );
  const count =
    cells.length === 1 && /^[[(]\d+[\])]/.test(line.text.slice(cells[0].from - 1, cells[0].to + 1));
  return words || count || FACT_LABEL.test(label);
}

function isMacAddress({ line, cells }: TypedRow): boolean {
  return cells.length === 6 && line.text[cells[0].to] === ':';
}

function kindOf(label: string, row: TypedRow): Labelled['kind'] | undefined {
  const { line, cells, tail, fault } = row;
  if (line.unfinished || tail === 'text') return 'bytes';
  if (isOtherNumber(label, row)) return undefined;
  const promised = promisesBytes(label);
  if (!promised && isMacAddress(row)) return 'value';
  if (cells.length >= 3)
    return promised || tail !== 'words' || cells.length > 3 || fault ? 'bytes' : undefined;
  const digits = cells.map((cell) => digitsOf(line.text, cell));
  const decimal = cells.length === 1 && !isMarked(cells[0]) && /^[1-9]\d*$/.test(digits[0]);
  if (byteCount(cells) > 4) return promised || tail !== 'words' ? 'bytes' : undefined;
  if (promised) return fault && decimal && tail === 'none' ? undefined : 'bytes';
  const alike = cells.length === 2 && cells[0].width === cells[1].width;
  if (/[([]$/.test(label) && (tail !== 'none' || !alike)) return undefined;
  // A string that is passed or assigned.
  if (/(\w\(b?|= ?)["']$/.test(label) && tail !== 'words' && (!fault || cells[0].width > 4))
    return 'bytes';
  if (fault) return cells[0].width === 2 && (cells.length === 2 || !decimal) ? 'bytes' : undefined;
  if (tail === 'words' || digits.every((word) => word.length > 2 && isWordLike(word))) {
    return tail === 'none' && cells.length === 1 ? 'number' : undefined;
  }
  return cells.length === 2 ? 'bytes' : decimal ? 'number' : 'value';
}

/** With no mark after it, a label must be short or have many bytes after it. */
function afterPlainWords(
  line: Line,
  match: RegExpExecArray | undefined,
  habits: TypedHabits,
): Labelled | undefined {
  const row = match && readTypedRow(line, match.index + match[0].length, habits);
  if (!match || !row || judge(row, habits) !== 'bytes') return undefined;
  const [, label] = match;
  const { cells, tail, fault } = row;
  if (tail !== 'text' && ((tail === 'words' && !fault) || /:\s*$/.test(line.text)))
    return undefined;
  const words = label.trim().split(/\s+/).length;
  const enough = words === 1 && directionOf(label) ? 1 : words <= 2 && cells[0].width <= 2 ? 3 : 8;
  const number =
    cells.length === 1 && fault !== undefined && /^\d{1,7}$/.test(digitsOf(line.text, cells[0]));
  if (byteCount(cells) < enough || number || isOtherNumber(label, row)) return undefined;
  return { label, row, kind: isMacAddress(row) ? 'value' : 'bytes' };
}

/** In "len=12: 01 02" and "RX[12] 01 02", the number is part of the label. */
function endsLabel({ line: { text }, cells: [first] }: TypedRow): boolean {
  const mark = matchAt(/(:|[\])]:?)\s+/y, text, first.to);
  const more = mark && (mark[1] === ']:' || readCell(text, first.to + mark[0].length));
  return more !== undefined && /^\d+$/.test(digitsOf(text, first));
}

export function findLabelled(line: Line, from: number, habits: TypedHabits): Labelled | undefined {
  const words = matchAt(PLAIN_WORDS, line.text, from);
  const wordsEnd = words === undefined ? Infinity : from + words[0].length;
  let plain: Labelled | undefined;
  let weak: Labelled | undefined;
  for (const end of labelEnds(line.text, from)) {
    if (wordsEnd < end) plain ??= afterPlainWords(line, words, habits);
    if (plain !== undefined && plain.row.cells[0].from < end && plain.row.cells.length > 2) break;
    const row = readTypedRow(line, end, habits);
    if (row === undefined || judge(row, habits) !== 'bytes' || endsLabel(row)) continue;
    const label = line.text.slice(from, end);
    const kind = kindOf(label, row);
    if (kind === 'bytes') return { label, row, kind };
    if (kind !== undefined) weak = { label, row, kind };
  }
  return plain ?? afterPlainWords(line, words, habits) ?? weak;
}

/** A slip in the first byte after a label, which would make the whole line pass for words. */
export function damageAfterLabel(text: string, from: number, before: number): Fault | undefined {
  const control = matchAt(CONTROL_NAME, text, from);
  if (control !== undefined) {
    return {
      at: from + control[1].length,
      why: `${control[2]} stands for a byte. Write it in hex.`,
    };
  }
  const direction = matchAt(/\s*[TR]X\s+/iy, text, from);
  for (const end of [
    ...(direction ? [from + direction[0].length] : []),
    ...labelEnds(text, from),
  ]) {
    if (end >= before) continue;
    const rest = text.slice(end);
    if (startsWithPlaceholder(rest.trimEnd()) && promisesBytes(text.slice(from, end))) {
      return { at: end, why: LEFT_OUT };
    }
    const fault = damageAtStart(text, end);
    if (fault === undefined) continue;
    if (promisesBytes(text.slice(from, end)) && /^\S*[\dO]/.test(rest)) return fault;
    if (/^\S+(\W+(0x)?[\da-f]{1,2}\b){2}|^\w*([\da-f]{8}|0x)/i.test(rest)) return fault;
  }
  return undefined;
}
