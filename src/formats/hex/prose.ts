/** Tells words from bytes: titles that start like hex, labels before bytes, and header lines. */
import { byteCount, digitsOf, isMarked, isNearHex, readCell } from './cells.js';
import { strayFault, wordAt } from './cells.js';
import { directionOf } from './heading.js';
import { matchAt, skipSpace, type Fault, type Line } from './row.js';
import { isWordLike } from './typed-cells.js';
import { readTypedRow, type TypedHabits, type TypedRow } from './typed-row.js';

/** A `doubtful` row is one number and some words: a byte with its note, or a title. */
export type Verdict = 'bytes' | 'prose' | 'doubtful';

const UNIT = /[\s-](bytes?|octets?|bits?|packets?|frames?|lines|rows|times|records|[km]i?b)\b/iy;
const DATE =
  /\s*((19|20)\d\d([-/.])[01]\d\3[0-3]\d|[0-3]?\d([-/.])[0-3]?\d\4(19|20)\d\d)(?![-/.\w])/y;
/** What may end a label. A colon or dash between two digits does not. */
const LABEL_END = /[=>\]→←：]\s*|:(?:\s+|(?<![\s:][\da-f]{2}:))|[)\]<.-]\s+|[("'[{]|\t+/gi;
const LONGEST_PREFIX = 200;
const DATA_LABEL = /\b(data|payload|hex|pdu|apdu|msg|message|raw|rom|re(quest|ply|sponse))\W*$/i;
const SIZE_LABEL = /(len|length|size|count|port|baud|addr|address|offset|version|time|date)\W*$/i;
const BYTE_RUN = /(?:\b(?:0x)?[\da-f]{2}(?:, ?| {1,2}|$)){8}|(?:\b[\da-f]{4} ){6}/i;

export function judge(row: TypedRow, habits: TypedHabits): Verdict {
  const { line, cells, tail } = row;
  const { text } = line;
  const [first] = cells;
  if (tail === 'text' || line.unfinished) return 'bytes';
  if (matchAt(DATE, text, first.from)) return 'prose';
  if (cells.length > 4) return 'bytes';
  const last = cells[cells.length - 1];
  const words = cells.map((cell) => text.slice(cell.from, cell.to));
  const odd = cells.some((cell) => cell.width % 2 === 1 && !isMarked(cell));
  const wordy = words.every((word) => isWordLike(word) || /^[1-9]\d*$/.test(word));
  if (/^[A-F][a-f]+$/.test(words[0]) && wordy) return 'prose';
  if (tail === 'none' || tail === 'comment') {
    const sentence =
      cells.length > 1 && words.every(isWordLike) && words.some((w) => w.length === 3);
    return sentence || (text[last.to] === ':' && cells.length === 1 && odd) ? 'prose' : 'bytes';
  }
  const rest = text.slice(last.to);
  const damaged = row.fault !== undefined && !/\p{L}{3}/u.test(rest.replace(/\b[\da-f]+\b/gi, ''));
  if (damaged) return 'bytes';
  if (cells.length === 1 && /^[1-9]\d*$/.test(words[0]) && matchAt(UNIT, text, last.to))
    return 'prose';
  if (odd && (cells.length <= 2 || wordy) && (first.width !== 2 || wordy)) return 'prose';
  const runsOn = /^,? ?[^\s,]/.test(rest) && (tail === 'words' || !/^\s/.test(rest));
  if (!runsOn || (cells.length > 1 && !(wordy && isWordLike(words[0])))) return 'bytes';
  if (/:\s*$/.test(rest)) return 'prose';
  if (habits.tail === 'words' && !/[.?!]\s*$/.test(rest)) return 'bytes';
  return isWordLike(words[0]) && rest.trim().includes(' ') ? 'prose' : 'doubtful';
}

/** For a doubtful row among rows with no notes. It is refused where it could well be a byte. */
export function doubt({ line, cells }: TypedRow): Fault | undefined {
  const [first] = cells;
  const words = line.text.slice(first.to).trim().split(/\s+/);
  if (first.width > 2 || words.length > 2 || isWordLike(digitsOf(line.text, first))) return;
  const why = 'this may be a byte or the start of a title. Put # before the note or the title.';
  return { at: first.from, why };
}

/** Whether bytes after a label are more than a number in a sentence, such as "Length: 16". */
function isLabelledBytes(label: string, row: TypedRow): boolean {
  const { line, cells, tail } = row;
  if (line.unfinished || tail === 'text') return true;
  if (cells.length >= 3) {
    const dotted =
      line.text[cells[0].to] === '.' ||
      (/^\d\d?:\d\d:\d\d\b(?!:)/.test(line.text.slice(cells[0].from)) && SIZE_LABEL.test(label));
    return !dotted && (tail !== 'words' || cells.length > 3 || row.fault !== undefined);
  }
  const expected = directionOf(label) !== undefined || DATA_LABEL.test(label);
  if (row.fault !== undefined && byteCount(cells) < 4) {
    const single =
      cells.length === 1 && tail === 'none' && /^\d+$/.test(digitsOf(line.text, cells[0]));
    return (
      !single && (expected || (cells.length === 2 && cells[0].width === 2)) && !/[([]$/.test(label)
    );
  }
  if (SIZE_LABEL.test(label) || (/[([]$/.test(label) && tail !== 'none')) return false;
  if (byteCount(cells) >= 4) return tail !== 'words' && line.text[cells[0].to] !== '.';
  if (expected) return !/[([]$/.test(label) || cells.length > 1;
  const digits = cells.map((cell) => digitsOf(line.text, cell));
  const number = cells.length === 1 && !isMarked(cells[0]) && /^[1-9]\d*$/.test(digits[0]);
  const dotted = line.text[cells[0].to] === '.';
  return (
    tail !== 'words' &&
    !number &&
    !dotted &&
    !digits.every((word) => word.length > 2 && isWordLike(word))
  );
}

/** Where bytes could start after a label: past each mark, then past each of the first words. */
export function labelEnds(text: string, from: number): number[] {
  const start = text.slice(0, from + LONGEST_PREFIX);
  const ends: number[] = [];
  LABEL_END.lastIndex = from;
  while (LABEL_END.test(start)) ends.push(LABEL_END.lastIndex);
  return ends;
}

function afterPlainWords(line: Line, from: number, habits: TypedHabits): TypedRow | undefined {
  const words = /\s*((?:[^\s\d]\S*\s+){1,8}?)(?=(0x)?[\da-f]{1,2}\b[ ,:-]|[\da-f]{8}|\w\w$)/iy;
  const match = matchAt(words, line.text, from);
  const row = match && readTypedRow(line, from + match[0].length, habits);
  if (!match || !row || row.tail === 'words' || judge(row, habits) !== 'bytes') return undefined;
  if (/:\s*$/.test(line.text) && row.tail !== 'text') return undefined;
  const count = match[1].trim().split(/\s+/).length;
  const direction = count === 1 && directionOf(match[1]) !== undefined;
  const enough = direction ? 1 : count <= 2 && row.cells[0].width <= 2 ? 3 : 8;
  const number = row.cells.length === 1 && row.fault !== undefined && byteCount(row.cells) < 4;
  const dotted = line.text[row.cells[0].to] === '.';
  return byteCount(row.cells) >= enough && !number && !dotted ? row : undefined;
}

/** The bytes after a label such as `TX :`, `ROM =` or `send("`. */
export function findLabelled(
  line: Line,
  from: number,
  habits: TypedHabits,
  knownLabel: (label: string) => boolean,
): TypedRow | undefined {
  const { text } = line;
  const plain = afterPlainWords(line, from, habits);
  for (const end of labelEnds(text, from)) {
    if (plain !== undefined && plain.cells[0].from < end && plain.cells.length > 2) break;
    const row = readTypedRow(line, end, habits);
    if (row === undefined || judge(row, habits) !== 'bytes') continue;
    const { to } = row.cells[0];
    // In "len=12: 01 02" and "[12] 01 02", the number is part of the label.
    const ends = matchAt(/(:|[\])]:?)\s+/y, text, to);
    if (ends && readCell(text, to + ends[0].length) && /^\d+$/.test(digitsOf(text, row.cells[0])))
      continue;
    const label = text.slice(from, end);
    if (isLabelledBytes(label, row) || (row.tail === 'none' && knownLabel(label))) return row;
  }
  return plain;
}

/** Finds what would be lost by taking the line for prose, or its first word for a label. */
export function damageAtStart(text: string, from: number): Fault | undefined {
  const at = skipSpace(text, from) + (/["'[({]/.test(text[skipSpace(text, from)] ?? '') ? 1 : 0);
  const word = wordAt(text, at);
  const rest = text.slice(at + word.length);
  const slip = isNearHex(word);
  const tiny =
    word.length <= 2 && !readCell(text, at) && !directionOf(word) && !/^[<>→←-]/.test(word);
  if (!slip && !tiny) return undefined;
  if (rest.trim() === '')
    return slip && (word.length === 2 || word.length >= 8) ? strayFault(text, at) : undefined;
  const offsetLike = slip && /^0/.test(word) && word.length >= 4;
  const follows = offsetLike
    ? /^:?\s+[\da-f]{2}/i
    : /^(\s+|, ?|[:;-](?=\w\w[:;-]|\w\w$))(0x)?([\da-f]{2})+\b(?! [g-z]\w\w)/i;
  return follows.test(rest) ? strayFault(text, at) : undefined;
}

/** A line that was not read, yet holds too many bytes to be passed over. */
export function strandedBytes(text: string): Fault | undefined {
  const at = text.search(BYTE_RUN);
  if (at < 0) return undefined;
  return { at, why: 'these bytes stand among words. Give them a line, or put # before this one.' };
}

/** A line that announces a record: "Received:", "Packet 2", a debugger's prompt. */
export function isHeaderLine(words: string): boolean {
  if (/[:：]\s*$|^\s*(\(gdb\)|\(lldb\)|\d+:\s?\w+>|l?kd>|\$ |PS .*>|RAW DATA)/.test(words))
    return true;
  if (/^\W*(packet|frame|message|record|request|response|reply)\W*(\d.*)?$/i.test(words))
    return true;
  return (
    words.trim().split(/\s+/, 9).length <= 8 && directionOf(words.trim().slice(0, 12)) !== undefined
  );
}

/** A line after which a tool prints decoded fields, whose numbers are not the packet's bytes. */
export function isToolBanner(text: string): boolean {
  const summary = /[.:]\w+ [>→] [\w:.]+|^\s*\d+\s+\d+\.\d{6,9}\s+\S*[.:_]/;
  if (summary.test(text)) return !/( [\da-f]{2}){3}\s*$/i.test(text);
  return /^(Frame \d+: \d+ bytes|No\. +Time |Dump of file |SECTION HEADER|\S+: +file format )/.test(
    text,
  );
}

/** A row of column numbers, as hex editors put above the bytes. */
export function isRuler(text: string): boolean {
  const match = /(?:^|\s)((?:[+0]?[\da-f][\s|-]+){7,}[+0]?[\da-f]|(?:1[\da-f] +){15}1f)\b/i.exec(
    text.slice(0, 200),
  );
  if (match === null || (readCell(text, skipSpace(text, 0)) && skipSpace(text, 0) < match.index))
    return false;
  const numbers = match[1].split(/[\s|-]+/).map((digits) => parseInt(digits, 16));
  return numbers.slice(0, 8).every((number, i) => number === (numbers[0] + i) % 16);
}
