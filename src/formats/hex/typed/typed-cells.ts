/** Finds the cells of a typed or printed row, whatever separates them, and where they end. */
import { digitsOf, isMarked, isNearHex, readCell, wordAt, type Cell } from '../rows/cells.js';
import { omissionAt } from '../rows/omission.js';
import { matchAt, skip, skipSpace } from '../rows/row.js';

/** A bullet, a directive, the line counter of a Modbus log, then quotes and brackets. */
export const OPENING =
  /\s*(?:[-*•] +)?(?:<Buffer |(?:db|\.byte)\s+(?=0x|\$|\w+h\b)|\d{3,6}-(?=\w\w \w\w|[TR]x:)|\(0x\)|\*+(?=\w)|[#=](?=\w\w[#=]\w\w))?(?:\(byte\)|[\s"'`“‘[({<|,]|\/\*.*?\*\/)*/y;
export const SEPARATOR =
  /(?:\/\*.*?\*\/|\(byte\)|\*\*|(?<=\s)\*(?=\w\w\*)|(?<=\w)\*(?=\s)|[\s,，、;:|│_+"'`“”‘’()[\]{}<>–—-]|\.(?!\.)|\/(?![/*]))*/y;
const PLAIN_SEPARATOR = /^(?:\/\*.*?\*\/|\(byte\)|[\s,，、*+"'`“”‘’)\]}>])*$/;
/** Any other sign separates bytes if it does so twice running. */
const REPEATED_SIGN = /([^\s\w.?])[\da-f]{2}\1[\da-f]{2}/iy;
const BRACKETED_NOTE = /\s*(\([^()]*\)|\[[^[\]]*\])[\s,]*/y;
const END = /[\s,;"'`)\]}>|]*($|#|\/[/*])/y;

/** Letters that happen to be hex digits, as in "added", "face" or "be". */
export function isWordLike(digits: string): boolean {
  return /^([A-F][a-f]+|[a-f]{3,}|[aA]|be|ad|de)$/.test(digits);
}

function isByteWord(text: string, at: number, like: Cell, separator: string): boolean {
  const cell = readCell(text, at);
  if (cell === undefined) {
    const word = wordAt(text, at);
    return word.length === like.to - like.from && isNearHex(word);
  }
  if (isMarked(cell) || isMarked(like)) return isMarked(cell) === isMarked(like);
  const digits = digitsOf(text, cell);
  if (cell.width === like.width) return cell.width === 2 || !isWordLike(digits);
  if (!/[\s(]/.test(separator) || separator.includes('|')) return !isWordLike(digits);
  return cell.width % 2 === 0 && /^0|\d.*[a-f]|[a-f].*\d/i.test(digits);
}

/** After a mark that could also start a note: whether bytes follow, as opposed to words. */
function bytesFollow(text: string, at: number, like: Cell, separator: string): boolean {
  if (!isByteWord(text, at, like, separator)) return false;
  const after = at + wordAt(text, at).length;
  if (matchAt(END, text, after) || /[)\]}]/.test(text[after])) return true;
  const next = skip(SEPARATOR, text, after);
  return readCell(text, next)?.width === 1 || isByteWord(text, next, like, separator);
}

/** Where the next cell would start, or -1 where a note starts instead. */
function nextStart(text: string, cells: readonly Cell[], usual: string | undefined): number {
  const last = cells[cells.length - 1];
  const at = skip(SEPARATOR, text, last.to);
  if (at === last.to && matchAt(REPEATED_SIGN, text, at)) return at + 1;
  const separator = text.slice(last.to, at);
  if (PLAIN_SEPARATOR.test(separator) && !/\s["'>]/.test(separator.replace(/[,+"']\s+/, ''))) {
    return at;
  }
  const repeats = usual === undefined || separator === usual;
  if (repeats && !/[\s(]/.test(separator)) return at;
  if (/--|<-|->/.test(separator) || (/;/.test(separator) && !repeats && /\s/.test(separator))) {
    return -1;
  }
  if (usual === undefined && /\s;/.test(separator) && !matchAt(/\w+\s+;/y, text, at)) return -1;
  const oneWord =
    !repeats &&
    /\s[-:]/.test(separator) &&
    cells.length % 8 !== 0 &&
    matchAt(/(be|ad)\s*$/y, text, at);
  if (!oneWord && bytesFollow(text, at, last, separator)) return at;
  if (omissionAt(text, last.to) !== undefined) return -1;
  const afterNote = skip(BRACKETED_NOTE, text, last.to);
  return afterNote > last.to && isByteWord(text, afterNote, last, ' ') ? afterNote : -1;
}

export function scanTyped(text: string, from: number): Cell[] {
  const cells: Cell[] = [];
  let usual: string | undefined;
  for (let cell = readCell(text, skip(OPENING, text, from)); cell !== undefined;) {
    cells.push(cell);
    const { to } = cell;
    const known = usual !== undefined && (usual.length === 1 || usual === ', ');
    cell =
      known && text.startsWith(usual ?? '', to)
        ? readCell(text, to + (usual ?? '').length)
        : undefined;
    if (cell !== undefined) continue;
    const at = nextStart(text, cells, usual);
    cell = at < 0 ? undefined : readCell(text, at);
    usual ??= text.slice(to, at);
  }
  return cells;
}

/** Gives back the last cells where they are the first words of a note: "7b d5  16 bytes". */
export function withoutNoteWords(text: string, cells: readonly Cell[]): readonly Cell[] {
  const last = cells[cells.length - 1];
  const runsOn = skipSpace(text, last.to) === last.to + 1 && /[\p{L}(]/u.test(text[last.to + 1]);
  const usualGap = cells.length > 2 ? cells[1].from - cells[0].to : 1;
  let kept = cells.length;
  for (let i = kept - 1; i > 0 && i >= cells.length - 3; i--) {
    const digits = digitsOf(text, cells[i]);
    const wordLike = isWordLike(digits);
    if (isMarked(cells[i]) || !(wordLike || /^[1-9]\d*$/.test(digits))) break;
    const setOff = cells[i].from - cells[i - 1].to > usualGap;
    const unlike = cells[i].width !== cells[0].width || isMarked(cells[0]);
    if (wordLike && unlike && (runsOn || setOff) && (cells[i].width > 1 || runsOn)) kept = i;
    else if (setOff && runsOn && (i === cells.length - 1 || wordLike)) kept = i;
    if (setOff) break;
  }
  return cells.slice(0, kept);
}
