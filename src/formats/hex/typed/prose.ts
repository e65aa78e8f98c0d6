/** Tells words from bytes: titles that start like hex, and slips that look like words. */
import { directionOf } from '../records/heading.js';
import { digitsOf, isMarked, isNearHex, readCell } from '../rows/cells.js';
import { strayFault, wordAt, wordFollows } from '../rows/cells.js';
import { matchAt, skip, type Fault } from '../rows/row.js';
import { isWordLike, OPENING } from './typed-cells.js';
import type { TypedHabits, TypedRow } from './typed-row.js';

/** A `doubtful` row is one number and some words: a byte with its note, or a title. */
export type Verdict = 'bytes' | 'prose' | 'doubtful';

const UNIT = /[\s-](bytes?|octets?|bits?|packets?|frames?|lines|rows|times|records|[km]i?b)\b/iy;
const DATE =
  /\s*((19|20)\d\d([-/.])[01]\d\3[0-3]\d|[0-3]?\d([-/.])[0-3]?\d\4(19|20)\d\d)(?![-/.\w])/y;
const PROCESSORS = /(?:x(?:86|64|32)[ ,]*){2}(?![ ,]*x)/y;
const BYTE_RUN = /(?:\b(?:0x)?[\da-f]{2}(?:, ?| {1,2}|$)){8}|(?:\b[\da-f]{4} ){6}/i;

export function judge(row: TypedRow, habits: TypedHabits): Verdict {
  const { line, cells, tail } = row;
  const { text } = line;
  const [first] = cells;
  if (tail === 'text' || line.unfinished) return 'bytes';
  if (matchAt(DATE, text, first.from) || matchAt(PROCESSORS, text, first.from)) return 'prose';
  if (cells.length > 4 || row.fault?.slip) return 'bytes';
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
  if (tail === 'note' && habits.tail === 'note' && first.width <= 2) return 'bytes';
  const startsAsWords = first.width !== 2 || isWordLike(words[0]);
  if (odd && (cells.length <= 2 || (wordy && words.some(isWordLike))) && startsAsWords)
    return 'prose';
  const runsOn = /^,? ?[^\s,]/.test(rest) && (tail === 'words' || !/^[\s"'`]/.test(rest));
  if (!runsOn || (cells.length > 1 && !(wordy && isWordLike(words[0])))) return 'bytes';
  if (/:\s*$/.test(rest)) return 'prose';
  // No title starts with a leading zero or a long number.
  if (cells.length === 1 && /^0[^x]|^(?=.*\d)\w{8}/i.test(words[0])) return 'bytes';
  if (habits.tail === 'words' && !/[.?!]\s*$/.test(rest)) return 'bytes';
  return isWordLike(words[0]) && rest.trim().includes(' ') ? 'prose' : 'doubtful';
}

/** For a doubtful row among rows with no notes. It is refused where it could well be a byte. */
export function doubt({ line, cells }: TypedRow, belowBytes: boolean): Fault | undefined {
  const [first] = cells;
  const words = line.text.slice(first.to).trim().split(/\s+/);
  const digits = digitsOf(line.text, first);
  const sentence = words.length > 2 && !(belowBytes && /[a-f]/i.test(digits));
  if ((first.width > 2 && !belowBytes) || sentence || isWordLike(digits)) return undefined;
  const why = 'this may be a byte or the start of a title. Put # before the note or the title.';
  return { at: first.from, why };
}

/** Finds what would be lost by taking the line for prose, or its first word for a label. */
export function damageAtStart(text: string, from: number): Fault | undefined {
  const at = skip(OPENING, text, from);
  const word = wordAt(text, at);
  const after = at + word.length;
  if (readCell(text, at) !== undefined || directionOf(word) !== undefined) return undefined;
  if (matchAt(/\s*[:=]\s/y, text, after) && !/^0\w{3}/.test(word)) return undefined;
  const slip = isNearHex(word);
  const sized = word.length % 2 === 0 || word.length >= 7;
  if (slip && sized && !wordFollows(text, after)) return strayFault(text, at);
  const bytesFollow = matchAt(/([\s,:;-]+(0x)?([\da-f]{2})+\b){2}/iy, text, after) !== undefined;
  return bytesFollow && (slip || /^\w\w?$/.test(word)) ? strayFault(text, at) : undefined;
}

/** A line that was not read, yet holds too many bytes to be passed over. */
export function strandedBytes(text: string): Fault | undefined {
  const at = text.search(BYTE_RUN);
  if (at < 0) return undefined;
  return { at, why: 'these bytes stand among words. Give them a line, or put # before this one.' };
}
